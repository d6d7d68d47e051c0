//! The top level, on piped input.

use crate::Folder;

fn converse(input: &str) -> crate::Run {
    Folder::with(&[("p.pl", "colour(red). colour(green).")]).run_with_input(&["p.pl"], input)
}

#[test]
fn a_semicolon_asks_for_more() {
    converse("colour(X).\n;\ncolour(blue).\n").prints("X = red ;\nX = green.\n\nfalse.\n\n");
}

#[test]
fn a_query_in_place_of_a_semicolon_is_not_lost() {
    converse("colour(X).\ntrue. write(a).\n").prints("X = red .\n\ntrue.\n\na\ntrue.\n\n");
}

#[test]
fn a_query_may_have_a_prompt_several_lines_or_no_full_stop() {
    converse("?- X = 1,\n% why\n  Y = [\n2].\nZ = 3\n").prints("X = 1,\nY = [2].\n\nZ = 3.\n\n");
}

#[test]
fn answers_name_their_variables() {
    for (query, answer) in [
        ("X = f(Y, _Z, _), _Hidden = 1", "X = f(Y, _Z, _)"),
        ("X = Y, Y = Z", "X = Y,\nY = Z"),
        ("length(L, 1), M = f(L)", "L = [_A],\nM = f([_A])"),
        ("X = (a :- b), Y = (+), Z = \"s\"", "X = (a:-b),\nY = (+),\nZ = \"s\""),
        ("X = f(X), Y = [X]", "X = f(X),\nY = [X]"),
        ("X = f(_L), _L = [1|_L]", "X = f(_L),\n_L = [1|_L]"),
    ] {
        converse(query).prints(&format!("{answer}.\n\n"));
    }
}

#[test]
fn it_goes_on_after_errors_and_ends_at_halt() {
    let run = converse("assertz(n(1)), throw(x).\na b.\nn(X).\nhalt(4).\nwrite(never).\n");
    assert_eq!((run.status, run.out.trim(), run.messages().len()), (4, "X = 1.", 2), "{run:?}");
}

#[test]
fn the_program_reads_the_lines_after_its_query() {
    converse("read(X).\nhello.\nY = 1.\n").prints("X = hello.\n\nY = 1.\n\n");
}

#[cfg(unix)]
#[test]
fn an_interrupt_stops_the_query_and_keeps_the_database() {
    use std::io::{Read, Write};

    let folder = Folder::with(&[]);
    let mut child = folder.start(&[]);
    let query = b"assertz(n(1)), with_output_to(string(_), (write(user_output, go), repeat, fail)).\n";
    child.stdin.as_mut().unwrap().write_all(query).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
    let signal = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(signal.unwrap().success());
    let run = crate::finish(child, "n(X), write(seen).\n");
    assert_eq!((run.status, run.out.trim(), run.err.as_str()), (0, "seen\nX = 1.", "% Stopped.\n"));
}

#[cfg(unix)]
#[test]
fn on_a_terminal_lines_are_edited_and_recalled_in_a_later_session() {
    const UP: &str = "\x1b[A";
    const LEFT: &str = "\x1b[D";
    const BACKSPACE: &str = "\x7f";
    let folder = Folder::with(&[]);
    let converse = |exchanges: &[(&str, &str)]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_tandem"));
        command.env("XDG_STATE_HOME", folder.0.path()).env("TERM", "xterm");
        let mut terminal = rexpect::session::spawn_command(command, Some(30_000)).unwrap();
        terminal.exp_string("Ctrl-D").unwrap();
        for (keys, answer) in exchanges {
            terminal.exp_string("?- ").unwrap();
            terminal.send_line(keys).unwrap();
            terminal.exp_string(answer).unwrap();
        }
    };
    converse(&[("X is 6 * 7.", "X = 42."), (&format!("{UP}{LEFT}{BACKSPACE}8"), "X = 48.")]);
    converse(&[(&format!("{UP}{UP}"), "X = 42.")]);
}
