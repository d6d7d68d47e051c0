//! Consulting programs.

use crate::{Folder, run_program};

#[test]
fn a_problem_shows_its_place_and_loading_goes_on() {
    let run = run_program("a(1).\na(2 3).\na(4)\na(5).", "forall(a(X), write(X))");
    assert_eq!((run.status, run.out.as_str()), (0, "15"));
    assert_eq!(
        run.err,
        "p.pl:2:5: error: Syntax error: a comma or an operator is missing before `3`\n    a(2 3).\n        ^\n\
         p.pl:3:5: error: Syntax error: a full stop is missing at the end of this clause\n    a(4)\n        ^\n"
    );
}

#[test]
fn bad_clauses_and_directives_are_reported() {
    let program = ":- fail.\n:- throw(x).\natom(1).\n3.\nX.\nb --> 1.\nc, d.\n:- initialization(fail).\nok.";
    let run = run_program(program, "ok");
    let places: Vec<_> =
        run.messages().iter().map(|line| line.split(": ").take(2).collect::<Vec<_>>().join(" ")).collect();
    let expected = "1 warning,2 error,3 error,4 error,5 warning,5 error,6 error,7 error,8 warning".split(',');
    assert_eq!(
        places,
        expected.map(|place| format!("p.pl:{}", place.replace(' ', ":1 "))).collect::<Vec<_>>()
    );
    assert_eq!(run.status, 0);
}

#[test]
fn singletons_and_scattered_clauses_get_warnings() {
    let run = run_program("a(1).\nb(_X,\n  Y).\na(2).", "a(2)");
    run.complains(0, "p.pl:3:3: warning: Singleton variable Y");
    run.complains(0, "p.pl:4:1: warning: The clauses of a/1 are not together: others begin at line 1");
    run_program(":- discontiguous a/1. :- style_check(-singleton). a(1). b(Y). a(2).", "a(2)").prints("");
}

#[test]
fn files_load_alike_however_they_were_saved() {
    let text = "% café\nword('é',\n     \"a\\\nb\").\nword(z, z).";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::with(&[]);
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        format!("#!/usr/bin/env tandem\n{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(' ', "\u{a0}").into_bytes(),
        text.chars().map(|character| character as u8).collect(),
        utf16(&format!("\u{feff}{text}")),
        utf16(text),
    ] {
        folder.write("p.pl", &bytes);
        let show = "forall(word(A, B), writeq(A-B))";
        folder.run(&["p.pl", "-g", show]).prints("é-\"ab\"z-z");
        folder.run(&["-g", &format!("[p], {show}")]).prints("é-\"ab\"z-z");
    }
}

#[test]
fn files_load_their_neighbours() {
    let folder = Folder::with(&[
        (
            "src/main.pl",
            ":- initialization(write(last)). :- ensure_loaded(util), ensure_loaded('../src/util.pl').\nn(1). :- include(parts/more). n(3).",
        ),
        ("src/util.pl", ":- use_module(library(lists)). :- write(util)."),
        ("src/parts/more.pl", "n(2). :- initialization(write(included))."),
        ("self.pl", ":- include(self). ok."),
    ]);
    let goal = "consult('src/main'), forall(n(X), write(X))";
    folder.run(&["src/main.pl", "-g", goal]).prints("utillastincludedlastincluded123");
    folder.run(&["self.pl", "-g", "ok"]).complains(0, "'self.pl' loads itself");
}

#[test]
fn a_main_goal_runs_after_loading_and_ends_the_process() {
    let run =
        |body: &str| run_program(&format!(":- initialization(main, main).\nmain :- {body}."), "write(never)");
    run("write(hello)").prints("hello");
    run("fail").complains(1, "p.pl:1:1: warning: The directive failed: main");
    run("throw(x)").complains(2, "Uncaught exception: x");
}

#[test]
fn operators_and_flags_apply_to_the_clauses_after_them() {
    let program = ":- op(700, xfx, likes). :- set_prolog_flag(double_quotes, chars). ann likes \"it\".";
    run_program(program, "X likes Y, writeq(X likes Y)").prints("ann likes [i,t]");
}

#[test]
fn conditional_compilation_nests() {
    let program = ":- if(fail). n(1). not even (syntax. :- if(true). n(2). :- else. n(3). :- endif.
        :- elif(true). n(4). :- elif(true). n(5). :- else. n(6). :- endif. n(7).";
    run_program(program, "forall(n(X), write(X))").prints("47");
    run_program(":- endif.", "true").complains(0, "There is no `:- if`");
    run_program(":- if(true).", "true").complains(0, "The file ends before the `:- endif`");
}

#[test]
fn terms_and_goals_are_expanded() {
    let program = "term_expansion(twice(X), [X, X]). goal_expansion(say(X), write(X)).
        twice(n(1)). main :- forall(n(X), (true -> say(X) ; true)).";
    run_program(program, "main").prints("11");
}

#[test]
fn a_program_may_redefine_what_the_loader_uses() {
    let program = "member(_, _) :- fail. append(_, _, _) :- fail. memberchk(_, _) :- fail. must_be(_, _) :- fail.
        print_message(_, _). :- use_module([library(lists)]). g --> [a], h. h --> []. :- initialization(write(a)).
        :- fail.";
    let run = run_program(program, "phrase(g, [a]), listing(h)");
    assert_eq!((run.out.as_str(), run.messages().len()), ("ah(A, A).\n\n", 1), "{run:?}");
}

#[test]
fn a_portray_hook_sees_subterms() {
    let program = "portray(secret(_)) :- write(hidden).";
    run_program(program, "print([secret(1), 'A']), format(' ~p', [f(secret(2))])")
        .prints("[hidden,'A'] f(hidden)");
}

#[test]
fn unit_tests_report_one_by_one() {
    let program = "
        :- begin_tests(good).
        test(plain) :- true.
        test(answer, X == 1) :- X = 1.
        test(fails, [fail]) :- fail.
        test(throws, error(type_error(_, _))) :- atom_length(f(x), _).
        test(all, all(X == [1, 2])) :- member(X, [1, 2]).
        test(set, set(X == [1, 2])) :- member(X, [2, 1, 2]).
        test(each, [forall(member(X, [1, 2])), setup(write(s)), cleanup(write(c))]) :- write(X).
        test(later, blocked(reason)) :- fail.
        :- end_tests(good).
        :- begin_tests(bad).
        test(body) :- fail.
        test(answer, true(X =:= 2)) :- X = 1.
        test(fails, fail).
        test(throws, throws(a)) :- throw(b).
        test(silent, throws(a)).
        test(raises) :- atom_length(_, _).
        test(all, all(X == [1])) :- member(X, [1, 2]).
        :- end_tests(bad).";
    let good = run_program(program, "run_tests(good)");
    good.complains(0, "8 passed, 0 failed, 1 skipped");
    assert_eq!(good.out, "s1cs2c");
    let results = "forall(test_result(U, T, V, M, _, L), (print(U-T-V-M-L), nl))";
    let chosen = run_program(program, &format!("\\+ run_tests([good:[plain, later], bad:body]), {results}"));
    assert_eq!(
        chosen.out.lines().collect::<Vec<_>>(),
        [
            r#"good-"plain"-passed-""-3"#,
            r#"good-"later"-skipped-"reason"-10"#,
            r#"bad-"body"-failed-"its body failed"-13"#
        ]
    );
    let all = run_program(program, "run_tests");
    all.complains(1, "8 passed, 7 failed, 1 skipped");
    all.complains(1, "p.pl:14:1: error: Test bad:answer failed: wrong answer: 1=:=2 does not hold");
}

#[test]
fn an_included_file_follows_the_style_checks_of_its_includer() {
    let files = [("outer.pl", ":- style_check(-singleton). :- include(inner)."), ("inner.pl", "p(Lonely).")];
    Folder::with(&files).run(&["outer.pl", "-g", "p(_), write(ok)"]).prints("ok");
}

#[test]
fn loading_again_empties_tables_and_listing_shows_their_clauses() {
    let folder =
        Folder::with(&[("t.pl", ":- table p/1. p(X) :- q(X)."), ("q.pl", "q(1)."), ("r.pl", "q(2).")]);
    let goal = "p(A), consult(r), p(B), consult(t), findall(C, p(C), Cs), print(A-B-Cs), nl, listing(p)";
    folder.run(&["t.pl", "q.pl", "-g", goal]).prints("1-2-[2]\n:- table p/1.\n\np(A) :-\n    q(A).\n\n");
}
