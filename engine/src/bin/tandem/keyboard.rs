//! What the user types at the top level, on a terminal or through a pipe.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;

use console::{Key, Term};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use tandem::host::{Host, Input};
use tandem::query_length;

use crate::terminal::Terminal;

pub struct Keyboard {
    /// Only on a terminal.
    editor: Option<DefaultEditor>,
    /// What has been read but not used.
    ahead: String,
}

enum Line {
    Text(String),
    Cancelled,
    End,
}

impl Keyboard {
    pub fn new() -> Keyboard {
        let on_terminal = stdin().is_terminal() && stdout().is_terminal();
        let mut editor = on_terminal.then(DefaultEditor::new).and_then(Result::ok);
        if let Some((editor, file)) = editor.as_mut().zip(history_file()) {
            let _ = editor.load_history(&file);
        }
        Keyboard { editor, ahead: String::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    fn line(&mut self, terminal: &Terminal, prompt: &str) -> Line {
        if !self.ahead.is_empty() {
            return Line::Text(std::mem::take(&mut self.ahead));
        }
        match self.editor.as_mut().map(|editor| editor.readline(prompt)) {
            Some(Ok(line)) => Line::Text(line + "\n"),
            Some(Err(ReadlineError::Interrupted)) => Line::Cancelled,
            Some(Err(_)) => Line::End,
            None => match terminal.native.read() {
                Input::Text(line) => Line::Text(line),
                _ => Line::End,
            },
        }
    }

    /// The next query; `None` at the end of the input. An empty line ends a query that seems unfinished.
    pub fn query(&mut self, terminal: &Terminal) -> Option<String> {
        let mut text = String::new();
        let length = loop {
            match self.line(terminal, if text.is_empty() { "?- " } else { "|    " }) {
                Line::Text(line) if text.is_empty() && is_blank(&line) => {}
                Line::Text(line) if self.is_terminal() && line.trim().is_empty() => break text.len(),
                Line::Text(line) => text.push_str(&line),
                Line::Cancelled => text.clear(),
                Line::End if text.is_empty() => return None,
                Line::End => break text.len(),
            }
            if let Some(length) = query_length(&text) {
                break length;
            }
        };
        let rest = text.split_off(length);
        if !is_blank(&rest) {
            self.ahead = rest;
        }
        if let Some(editor) = &mut self.editor {
            let _ = editor.add_history_entry(text.trim());
            // At once, since the query may halt. Where the file cannot be written, the history lasts for this session.
            if let Some(file) = history_file() {
                let _ = file.parent().map(std::fs::create_dir_all);
                let _ = editor.append_history(&file);
            }
        }
        Some(text)
    }

    /// A line for the running program; `None` if the user interrupts.
    pub fn program_input(&mut self, terminal: &Terminal) -> Option<Input> {
        if self.is_terminal() {
            // The editor would erase the program's own prompt.
            terminal.finish_line();
        }
        match self.line(terminal, "|: ") {
            Line::Text(line) => Some(Input::Text(line)),
            Line::End => Some(Input::End),
            Line::Cancelled => None,
        }
    }

    /// In piped input, a line that is neither `;` nor `.` is the next query.
    pub fn wants_more(&mut self, terminal: &Terminal) -> bool {
        if self.is_terminal() {
            return matches!(Term::stdout().read_key_raw(), Ok(Key::Char(';' | ' ' | 'n') | Key::Tab));
        }
        let Line::Text(line) = self.line(terminal, "") else { return false };
        let more = line.trim_start().strip_prefix(';');
        let rest = more.unwrap_or(&line);
        if !is_blank(rest) && rest.trim() != "." {
            self.ahead = rest.into();
        }
        more.is_some()
    }
}

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    Some(state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("tandem/history"))
}

fn is_blank(line: &str) -> bool {
    matches!(line.trim_start().chars().next(), None | Some('%'))
}
