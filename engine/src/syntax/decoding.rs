//! The one place where a file's bytes become text.

use std::borrow::Cow;

/// The bytes 0x80 to 0x9F; the others are their own code points. A library of encodings would bring the tables
/// of all the others into the wasm.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// How many bytes decide whether a file without a byte-order mark is UTF-16.
const SAMPLE: usize = 512;

/// Decodes UTF-8, UTF-16 or UTF-32 as a byte-order mark says. Without a mark, it takes UTF-16 if that is plain
/// from the zero bytes, else UTF-8 if the bytes are valid, else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => decode_utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => String::from_utf8_lossy(rest),
        _ if let Some(unit) = unmarked_utf16(bytes) => decode_utf16(bytes, unit),
        _ => str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(windows_1252).collect(), Cow::Borrowed),
    }
}

fn windows_1252(&byte: &u8) -> char {
    WINDOWS_1252.get(usize::from(byte).wrapping_sub(0x80)).copied().unwrap_or(byte.into())
}

type ReadUnit = fn([u8; 2]) -> u16;

fn decode_utf16(bytes: &[u8], read_unit: ReadUnit) -> Cow<'_, str> {
    let (units, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().map(|&unit| read_unit(unit))).map(Result::ok);
    characters
        .chain(odd_byte.first().map(|_| None))
        .map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

fn decode_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let codes = bytes.as_chunks().0.iter().map(|&unit| code(unit));
    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Programs are mostly ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<ReadUnit> {
    let units = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let is_high_byte = |side: usize| {
        let ascii = units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
        ascii > 1 && ascii * 2 > units.len() && bytes.len().is_multiple_of(2)
    };
    is_high_byte(1)
        .then_some(u16::from_le_bytes as ReadUnit)
        .or(is_high_byte(0).then_some(u16::from_be_bytes))
}

/// A program's text as the reader wants it: line ends are `\n`, and a `#!` line is blank.
pub fn program_text(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let text =
        if text.starts_with("#!") { &text[text.find(['\r', '\n']).unwrap_or(text.len())..] } else { text };
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "a('é€').\n";
        let marked = format!("\u{feff}{text}");
        let mut files = vec![text.into(), marked.clone().into_bytes(), b"a('\xe9\x80').\n".to_vec()];
        for text in [text, &marked] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        files.push(marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect());
        for bytes in files {
            assert_eq!(decode_text(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn programs_keep_their_line_numbers() {
        assert_eq!(program_text("\u{feff}#!/bin/tandem\r\na.\rb.\r\n\x1a"), "\na.\nb.\n");
    }
}
