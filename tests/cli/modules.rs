//! Modules and `=>` rules. The expected outputs are SWI-Prolog's.

use crate::Folder;

const SHAPES: &str = r#"
:- module(shapes, [area/2, twice/1, everything/1, note/1, noted/1, digits//1, op(700, xfx, is_about)]).
:- meta_predicate twice(0).
:- dynamic noted/1, hidden/1.
area(Shape, Area) :- helper(Shape, Area).
helper(square(S), A) :- A is S * S.
twice(Goal) :- Goal, call(Goal).
note(X) :- assertz(noted(X)), assertz((hidden(Y) :- helper(square(X), Y))).
size(1). size(2).
pair(a, 1). pair(b, 2).
digits([D]) --> [D].
everything([A, B, C, D, E, F, G]) :-
    maplist(helper, [square(2)], A),
    findall(X, size(X), B),
    bagof(V, K^pair(K, V), C),
    foldl([S, T0, T]>>(size(S), T is T0 + S), [1, 2], 0, D),
    Body = (size(E), !, true), Body,
    catch(helper(square(3), F), _, true),
    phrase((digits(G), []), [7]).
"#;

const MAIN: &str = "
:- use_module(shapes), use_module(library(lists), []).
helper(_, from_user).
size(user).
shout :- helper(_, X), write(X).
append(_, _, mine).
";

fn folder() -> Folder {
    Folder::with(&[("shapes.pl", SHAPES), ("main.pl", MAIN)])
}

#[test]
fn a_module_keeps_its_own_predicates() {
    for (goal, output) in [
        (
            "area(square(3), A), helper(_, B), shapes:helper(square(2), C), print([A, B, C])",
            "[9,from_user,4]",
        ),
        ("everything(X), print(X)", "[[4],[1,2],[1,2],3,1,9,[7]]"),
        ("twice(shout)", "from_userfrom_user"),
        ("note(5), noted(X), shapes:hidden(Y), retract(noted(5)), \\+ shapes:noted(_), print(X-Y)", "5-25"),
        ("shapes:shout, lists:append([a], [b], X), append([], [], Y), print(X-Y)", "from_user[a,b]-mine"),
        ("assertz(other:p(1)), other:p(X), \\+ current_predicate(p/1), print(X)", "1"),
        ("print(a is_about b)", "a is_about b"),
        ("catch(pair(_, _), error(existence_error(Kind, _), _), print(Kind))", "procedure"),
    ] {
        folder().run(&["main.pl", "-g", goal]).prints(output);
    }
}

#[test]
fn only_what_is_asked_for_is_imported() {
    let has = "forall((member(P, [area/2, note/1]), current_predicate(P)), print(P))";
    folder().run(&["-g", &format!("use_module(shapes, [note/1]), {has}")]).prints("note/1");
    folder().run(&["-g", &format!("use_module(shapes, except([note/1])), {has}")]).prints("area/2");
}

#[test]
fn callers_follow_a_module_that_is_loaded_again() {
    let folder = Folder::with(&[("m.pl", ":- module(m, [p/1]). p(old).")]);
    let rewrite = "open('m.pl', write, S), format(S, ':- module(m, [p/1]). p(new).', []), close(S)";
    folder.run(&["m.pl", "-g", &format!("p(X), {rewrite}, consult(m), p(Y), print(X-Y)")]).prints("old-new");
}

#[test]
fn a_clash_or_a_bad_declaration_names_its_cause() {
    let folder = Folder::with(&[
        ("a.pl", ":- module(a, [p/0]). p :- write(a)."),
        ("b.pl", ":- module(b, [p/0]). p :- write(b)."),
        ("c.pl", ":- module(c, [p])."),
    ]);
    folder.run(&["a.pl", "b.pl", "-g", "true"]).complains(0, "p/0");
    folder.run(&["c.pl", "-g", "true"]).complains(0, "indicator");
}

#[test]
fn parallel_goals_run_in_their_module() {
    let module = ":- module(m, [p/2]). p(X, Y) :- (pause(50), a(X)) & a(Y). a(1). a(2).";
    let folder = Folder::with(&[("m.pl", module), ("u.pl", "a(user) :- write(effect).")]);
    for policy in ["seqback", "parback"] {
        let goal = "findall(X-Y, p(X, Y), L), msort(L, S), print(S)";
        let arguments =
            ["u.pl", "m.pl", "-g", goal, "--agents=2", "--lockstep=1", "--backtracking", policy, "--stats=s"];
        folder.run(&arguments).prints("[1-1,1-2,2-1,2-2]");
        let stats: serde_json::Value = serde_json::from_str(&folder.read("s")).unwrap();
        assert!(stats["steals"] != 0 && (stats["answers_memoed"] == 4) == (policy == "parback"), "{stats}");
    }
}

#[test]
fn a_single_sided_rule_binds_nothing_of_the_call_and_commits() {
    let rules = "
        kind([], K) => K = empty.
        kind([X, X|_], K) => K = twins.
        kind([X|_], K), integer(X) => K = numbers.
        kind([_|_], K) => K = other.";
    let folder = Folder::with(&[("r.pl", rules)]);
    let goal = "forall(member(L, [[], [A, A], [A, _], [1]]), forall(kind(L, K), print(K)))";
    folder.run(&["r.pl", "-g", goal]).prints("emptytwinsothernumbers");
    let unmatched = "catch(kind(_, _), error(existence_error(Kind, _), _), print(Kind))";
    folder.run(&["r.pl", "-g", unmatched]).prints("matching_rule");
}

#[test]
fn a_module_can_export_what_it_imports() {
    let folder = Folder::with(&[
        ("shapes.pl", SHAPES),
        ("all.pl", ":- module(all, [own/0]). :- reexport(shapes), reexport(library(lists)). own."),
        ("some.pl", ":- module(some, []). :- reexport(shapes, [area/2])."),
        ("most.pl", ":- module(most, []). :- reexport(shapes, except([area/2]))."),
    ]);
    let has = "forall((member(P, [own/0, area/2, note/1]), current_predicate(P)), print(P))";
    for (module, imported) in [("all", "own/0area/2note/1"), ("some", "area/2"), ("most", "note/1")] {
        folder.run(&["-g", &format!("use_module({module}), {has}")]).prints(imported);
    }
}

#[test]
fn tables_and_waiting_goals_stay_in_their_module() {
    let module = "
        :- module(m, [near/1, later/2]).
        :- table near/1, best(lattice(join/3)).
        near(X) :- near(Y), step(Y, X).
        near(X) :- best(X).
        best(1). best(2).
        join(A, B, C) :- C is max(A, B).
        step(2, 3).
        later(X, Y) :- freeze(X, step(X, Z)), when(nonvar(Z), step(_, Y)).
    ";
    let goal = "use_module(m), setof(X, near(X), Xs), later(A, B), A = 2, print(Xs-B)";
    Folder::with(&[("m.pl", module)]).run(&["-g", goal]).prints("[2,3]-3");
}

#[test]
fn an_import_can_be_renamed() {
    let program = ":- use_module(m, [p/1 as q]).\n:- use_module(library(lists), [last/2 as final]).\np(own).";
    let folder = Folder::with(&[("m.pl", ":- module(m, [p/1]).\np(imported)."), ("p.pl", program)]);
    let goal = "consult(p), findall(X, (p(X) ; q(X) ; final([a, z], X)), L), print(L)";
    folder.run(&["p.pl", "-g", goal]).prints("[own,imported,z]");
}
