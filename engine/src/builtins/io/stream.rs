//! One stream. A file is read whole when it is opened, and written in pieces through the host.

use std::io;

use crate::budget::Charge;
use crate::host::{Channel, Host, Input};
use crate::terms::{Exception, Fallible};

/// How much a file's output may grow before it goes to the host.
const FILE_BUFFER: usize = 1 << 16;
const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
}

/// What a read does after the end of the stream has been read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EofAction {
    Error,
    Code,
    Reset,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub characters: usize,
    pub line: usize,
    /// Counted from 0.
    pub column: usize,
    /// In bytes; for input, the index of what is read next.
    pub offset: usize,
}

impl Place {
    pub const START: Place = Place { characters: 0, line: 1, column: 0, offset: 0 };

    pub fn pass(&mut self, text: &str) {
        self.offset += text.len();
        for character in text.chars() {
            self.characters += 1;
            self.line += usize::from(character == '\n');
            self.column = match character {
                '\n' | '\r' => 0,
                '\t' => (self.column / TAB_WIDTH + 1) * TAB_WIDTH,
                '\x08' => self.column.saturating_sub(1),
                _ => self.column + 1,
            };
        }
    }
}

pub enum Device {
    /// Standard input, as far as the host has given it; `ended` until that end has been read.
    Keyboard {
        text: String,
        ended: bool,
    },
    Text(String),
    Bytes(Vec<u8>),
    Console(Channel),
    /// Output that has not reached the file yet.
    File(Vec<u8>),
    Capture(String),
    Null,
}

pub struct Stream {
    pub device: Device,
    pub mode: Mode,
    pub binary: bool,
    pub path: Option<String>,
    pub eof_action: EofAction,
    pub past_end: bool,
    pub place: Place,
    /// For the text or the bytes that it reads from.
    pub charge: Option<Charge>,
}

impl Stream {
    pub fn new(device: Device, mode: Mode) -> Stream {
        let eof_action =
            if matches!(device, Device::Keyboard { .. }) { EofAction::Reset } else { EofAction::Code };
        Stream {
            device,
            mode,
            binary: false,
            path: None,
            eof_action,
            past_end: false,
            place: Place::START,
            charge: None,
        }
    }

    pub fn held_bytes(&self) -> usize {
        if let Device::Bytes(bytes) = &self.device { bytes.len() } else { self.text().len() }
    }

    pub fn can_reposition(&self) -> bool {
        matches!(self.device, Device::Text(_) | Device::Bytes(_))
    }

    /// All the text that has arrived, including what has been read.
    pub fn text(&self) -> &str {
        match &self.device {
            Device::Keyboard { text, .. } | Device::Text(text) => text,
            _ => "",
        }
    }

    pub fn unread(&self) -> &str {
        self.text().get(self.place.offset..).unwrap_or_default()
    }

    pub fn peek_byte(&self) -> Option<u8> {
        match &self.device {
            Device::Bytes(bytes) => bytes.get(self.place.offset).copied(),
            _ => self.unread().bytes().next(),
        }
    }

    pub fn may_grow(&self) -> bool {
        matches!(self.device, Device::Keyboard { ended: false, .. })
    }

    /// Asks the host for more text; `false` at the end of the stream.
    pub fn fetch(&mut self, host: &dyn Host) -> Fallible<bool> {
        let Device::Keyboard { text, ended: ended @ false } = &mut self.device else { return Ok(false) };
        host.flush();
        match host.read() {
            Input::Text(more) => {
                if self.place.offset > text.len() / 2 {
                    text.drain(..std::mem::take(&mut self.place.offset));
                }
                text.push_str(&more);
            }
            Input::End => *ended = true,
            Input::Pending => return Err(Exception::NeedsInput),
        }
        Ok(!*ended)
    }

    pub fn peek_character(&mut self, host: &dyn Host) -> Fallible<Option<char>> {
        while self.unread().is_empty() && self.fetch(host)? {}
        Ok(self.unread().chars().next())
    }

    /// Passes `bytes` bytes of the unread text.
    pub fn consume(&mut self, bytes: usize) {
        let mut place = self.place;
        place.pass(&self.unread()[..bytes]);
        self.place = place;
    }

    pub fn consume_end(&mut self) {
        self.past_end = self.eof_action != EofAction::Reset;
        if let Device::Keyboard { ended, .. } = &mut self.device {
            *ended = false;
        }
    }

    pub fn write(&mut self, host: &dyn Host, text: &str) -> io::Result<()> {
        self.place.pass(text);
        match &mut self.device {
            Device::Console(channel) => host.write(*channel, text),
            Device::Capture(captured) => captured.push_str(text),
            _ => return self.buffer(host, text.as_bytes()),
        }
        Ok(())
    }

    pub fn write_byte(&mut self, host: &dyn Host, byte: u8) -> io::Result<()> {
        self.pass_byte();
        self.buffer(host, &[byte])
    }

    pub fn pass_byte(&mut self) {
        self.place.offset += 1;
        self.place.characters += 1;
    }

    fn buffer(&mut self, host: &dyn Host, bytes: &[u8]) -> io::Result<()> {
        let Device::File(pending) = &mut self.device else { return Ok(()) };
        pending.extend_from_slice(bytes);
        if pending.len() < FILE_BUFFER { Ok(()) } else { self.flush(host) }
    }

    pub fn flush(&mut self, host: &dyn Host) -> io::Result<()> {
        match (&mut self.device, &self.path) {
            (Device::Console(_), _) => host.flush(),
            (Device::File(pending), Some(path)) if !pending.is_empty() => {
                return host.write_file(path, &std::mem::take(pending), true);
            }
            _ => {}
        }
        Ok(())
    }
}
