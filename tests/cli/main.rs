//! The `tandem` command, run as a user runs it.

mod analyses;
mod goals;
mod loading;
mod modules;
mod streams;
mod survival;
mod top_level;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A working directory of its own.
struct Folder(TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn start(&self, arguments: &[&str]) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tandem"));
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        finish(self.start(arguments), input)
    }
}

fn finish(mut child: Child, input: &str) -> Run {
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

/// Loads `program` as `p.pl`, and runs `goal`.
fn run_program(program: &str, goal: &str) -> Run {
    Folder::with(&[("p.pl", program)]).run(&["p.pl", "-g", goal])
}

impl Run {
    /// It succeeded with this output and no message.
    #[track_caller]
    fn prints(&self, expected: &str) {
        assert_eq!((self.status, self.out.as_str(), self.err.as_str()), (0, expected, ""));
    }

    #[track_caller]
    fn complains(&self, status: i32, message: &str) {
        assert!(self.status == status && self.err.contains(message), "expected {message:?} in {self:?}");
    }

    /// The first line of each message.
    fn messages(&self) -> Vec<&str> {
        self.err.lines().filter(|line| !line.starts_with(' ')).collect()
    }
}
