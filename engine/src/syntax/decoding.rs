//! The one place where a file's bytes become text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How many bytes decide whether a file without a byte-order mark is UTF-16.
const SAMPLE: usize = 512;

/// Decodes UTF-8, UTF-16 or UTF-32 as a byte-order mark says. Without a mark, it takes UTF-16 if that is plain
/// from the zero bytes, else UTF-8 if the bytes are valid, else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(rest) = bytes.strip_prefix(b"\xff\xfe\0\0") {
        return decode_utf32(rest, u32::from_le_bytes);
    } else if let Some(rest) = bytes.strip_prefix(b"\0\0\xfe\xff") {
        return decode_utf32(rest, u32::from_be_bytes);
    }
    match Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)) {
        Some(encoding) => encoding.decode_with_bom_removal(bytes).0,
        None => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::Borrowed),
    }
}

fn decode_utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Cow<'_, str> {
    let codes = bytes.as_chunks().0.iter().map(|&unit| code(unit));
    codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Programs are mostly ASCII, which in UTF-16 makes every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>().0;
    let is_high_byte = |side: usize| {
        let ascii = units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
        ascii > 1 && ascii * 2 > units.len() && bytes.len().is_multiple_of(2)
    };
    is_high_byte(1).then_some(UTF_16LE).or(is_high_byte(0).then_some(UTF_16BE))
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
