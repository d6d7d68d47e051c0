//! Files and standard streams.

use crate::{Folder, run_program};

#[test]
fn what_is_written_is_read_back() {
    let goal = "tell(f), writeq(a('É')), write('.\\nline'), told, open(f, append, S), put_char(S, '!'), close(S),
        see(f), read(T), get_char(_), peek_char(P), current_input(I), read_line_to_string(I, L), get_char(E), seen,
        writeq([T, P, L, E])";
    run_program("", goal).prints("[a('É'),l,\"line!\",end_of_file]");
}

#[test]
fn a_file_that_is_left_open_is_still_written() {
    let folder = Folder::with(&[]);
    for ending in ["true", "fail", "throw(x)", "halt"] {
        folder.run(&["-g", &format!("open(f, write, S), writeq(S, {ending}), {ending}")]);
        assert_eq!(folder.read("f"), ending);
    }
}

#[test]
fn binary_streams_keep_every_byte() {
    let goal =
        "open(f, write, W, [type(binary)]), forall(member(B, [255, 254, 0, 13]), put_byte(W, B)), close(W),
        open(f, read, R, [type(binary)]), peek_byte(R, P), findall(B, (between(1, 5, _), get_byte(R, B)), Bs),
        catch(get_char(R, _), error(permission_error(input, Kind, _), _), true), print(P-Bs-Kind)";
    run_program("", goal).prints("255-[255,254,0,13,-1]-binary_stream");
}

#[test]
fn positions_aliases_and_the_end_follow_iso() {
    let goal = "open(f, read, S, [alias(in), reposition(true)]), get_char(in, _), stream_property(S, position(P)),
        get_char(in, A), stream_property(S, end_of_stream(At)), get_char(in, End),
        catch(get_char(in, _), error(Past, _), true), set_stream_position(in, P), get_char(in, B),
        catch(open(f, read, _, [alias(in)]), error(Taken, _), true), close(in),
        catch(get_char(in, _), error(Closed, _), true), forall(member(X, [A, At, End, Past, B, Taken, Closed]), writeln(X))";
    Folder::with(&[("f", "éb")]).run(&["--iso", "-g", goal]).prints(
        "b\nat\nend_of_file\npermission_error(input,past_end_of_stream,in)\nb\n\
         permission_error(open,source_sink,alias(in))\nexistence_error(stream,in)\n",
    );
}

#[test]
fn terms_come_from_standard_input_over_several_lines() {
    let goal =
        "read(A), catch(read(_), error(syntax_error(_), _), true), read(B), read(C), writeq([A, B, C])";
    Folder::with(&[])
        .run_with_input(&["-g", goal], "f(\n'a.\nb').\n1 2. g.")
        .prints("[f('a.\\nb'),g,end_of_file]");
}

#[test]
fn characters_are_converted_only_outside_quotes() {
    let goal = "char_conversion(x, y), set_prolog_flag(char_conversion, on), read(T), current_char_conversion(x, C), writeq(T-C)";
    Folder::with(&[]).run_with_input(&["--iso", "-g", goal], "x('x', ax).").prints("y(x,ay)-y");
}

#[test]
fn output_too_large_for_memory_is_an_error() {
    let program = "doubled(0, a) :- !. doubled(N, f(T, T)) :- M is N - 1, doubled(M, T).";
    let folder = Folder::with(&[("p.pl", program)]);
    for goal in [
        "format('~99999999999c', [97])",
        "tab(10**12)",
        "with_output_to(string(_), (repeat, tab(9999), fail))",
        "doubled(60, T), write(T)",
    ] {
        folder.run(&["p.pl", "--memory", "16M", "-g", goal]).complains(2, "out of memory");
    }
}
