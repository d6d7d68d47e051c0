% Loading programs. An error in a clause or a directive is reported, and loading goes on.

:- meta_predicate initialization(0), initialization(0, ?), consult(:), ensure_loaded(:), use_module(:), use_module(:, ?),
                  reexport(:), reexport(:, ?).
:- '$impure'([consult/1, ensure_loaded/1, use_module/1, use_module/2, reexport/1, reexport/2, '.'/2,
               '$load_text'/2, main/0]).

% '$after_load'(File, When, Goal, Place): a goal of initialization/1,2 that waits for the end of File.
:- dynamic '$after_load'/4.

% The module that clauses go to, for each file that is being loaded, innermost first.
:- dynamic '$source_module'/1.

consult(Files) :-
    '$load_files'(Files, always, all).

[File|Files] :-
    consult([File|Files]).

ensure_loaded(Files) :-
    '$load_files'(Files, once, all).

use_module(Files) :-
    ensure_loaded(Files).

use_module(Files, Imports) :-
    '$load_files'(Files, once, Imports).

reexport(Files) :-
    reexport(Files, all).

reexport(Qualified, Imports) :-
    use_module(Qualified, Imports),
    strip_module(Qualified, Module, Files),
    findall(Export, '$reexported'(Files, Imports, Export), Added),
    (   retract('$module'(File, Module, Own))
    ->  append(Own, Added, Exports),
        assertz('$module'(File, Module, Exports))
    ;   true
    ).

'$reexported'(Files, Imports, Export) :-
    ( is_list(Files) -> member(File, Files) ; File = Files ),
    File \= library(_),
    '$find_source'(File, Path, _),
    '$module'(Path, _, Exports),
    (   is_list(Imports)
    ->  member(Export, Imports)
    ;   member(Export, Exports),
        \+ ( Imports = except(Unwanted), memberchk(Export, Unwanted) )
    ).

'$load_files'(Qualified, How, Imports) :-
    strip_module(Qualified, Module, Files),
    must_be(nonvar, Files),
    (   is_list(Files)
    ->  forall(member(File, Files), '$load_files'(Module:File, How, Imports))
    ;   Files = library(Name)
    ->  '$check_library'(Name),
        '$import_renamed'(Imports, lists, Module, library)
    ;   Files == user
    ->  read_string(user_input, _, Text),
        '$load_into'(Module, Imports, user, Text)
    ;   '$find_source'(Files, Path, Text),
        (   How == once,
            '$was_loaded'(Path)
        ->  '$import_file'(Path, Module, Imports)
        ;   '$load_into'(Module, Imports, Path, Text)
        )
    ).

% Every library is always there, so importing one only checks its name.
'$check_library'(Name) :-
    must_be(ground, Name),
    format(atom(Path), "~w", [Name]),
    (   memberchk(Path, [ aggregate, apply, apply_macros, assoc, backcomp, ctypes, date, 'dcg/basics',
                          'dcg/high_order', debug, dif, edinburgh, error, gensym, heaps, listing, lists, main, occurs,
                          option, ordsets, pairs, pio, plunit, pure_input, random, rbtrees, readutil,
                          solution_sequences, sort, statistics, strings, system, tabling, terms, thread, time, ugraphs,
                          when, writef, yall
                        ])
    ->  true
    ;   memberchk(Path, [clpfd, 'clp/clpfd'])
    ->  '$clpfd_operators'
    ;   throw(error(existence_error(source_sink, library(Name)), _))
    ).

'$load_text'(File, Text) :-
    retractall('$source_module'(_)),
    '$load_into'(user, all, File, Text).

'$load_into'(Module, Imports, File, Text) :-
    '$push_source'(File, Text, File),
    retractall('$after_load'(File, _, _, _)),
    retractall('$module'(File, _, _)),
    '$forget_tables'(File),
    asserta('$source_module'(Module)),
    '$finally'(( '$begin_load'(File), '$load_clauses'(File, [], none) ),
               ( '$pop_source', once(retract('$source_module'(_))) )),
    catch('$import_file'(File, Module, Imports), Ball, print_message(error, Ball)),
    forall(retract('$after_load'(File, after_load, Goal, Place)), '$run_directive'(Goal, Place)),
    forall(retract('$after_load'(File, main, Goal, Place)), '$run_main'(Goal, Place)).

% '$load_clauses'(+File, +Branches, +Unit)
% Branches has the state of each open `:- if`, innermost first: taking, seeking or done.
% Unit is the open unit of tests.
'$load_clauses'(File, Branches, Unit) :-
    (   ( Branches == [] ; Branches = [taking|_] )
    ->  Skipping = false
    ;   Skipping = true
    ),
    '$next_clause'(Skipping, Term, Names, Line),
    (   Term == end_of_file
    ->  (   Branches == []
        ->  true
        ;   print_message(error, format("The file ends before the `:- endif` of an `:- if`", []))
        )
    ;   nonvar(Term),
        Term = (:- Directive),
        nonvar(Directive),
        (   '$branch'(Directive, Skipping, Branches, NextBranches)
        ->  NextUnit = Unit
        ;   Skipping == false,
            '$test_unit'(Directive, NextUnit),
            NextBranches = Branches
        )
    ->  '$load_clauses'(File, NextBranches, NextUnit)
    ;   (   Skipping == false,
            catch('$load_term'(Term, source(File, Line, Names, Unit)), Ball, '$report_exception'(Ball, here)),
            fail
        ;   '$load_clauses'(File, Branches, Unit)
        )
    ).

'$branch'(if(Condition), Skipping, Branches, [State|Branches]) :-
    (   Skipping == true
    ->  State = done
    ;   '$branch_state'(Condition, State)
    ).
'$branch'(elif(Condition), _, Branches, Next) :-
    (   Branches = [seeking|Outer]
    ->  '$branch_state'(Condition, State),
        Next = [State|Outer]
    ;   Branches = [_|Outer]
    ->  Next = [done|Outer]
    ;   '$no_open_branch'(Next)
    ).
'$branch'(else, Skipping, Branches, Next) :-
    '$branch'(elif(true), Skipping, Branches, Next).
'$branch'(endif, _, Branches, Next) :-
    (   Branches = [_|Next]
    ->  true
    ;   '$no_open_branch'(Next)
    ).

'$branch_state'(Condition, State) :-
    (   catch(Condition, Ball, ( '$report_exception'(Ball, here), fail ))
    ->  State = taking
    ;   State = seeking
    ).

'$no_open_branch'([]) :-
    print_message(error, format("There is no `:- if` before this directive", [])).

'$load_term'(Term, Source) :-
    expand_term(Term, Expanded),
    (   Expanded \== Term,
        is_list(Expanded)
    ->  forall(member(Clause, Expanded), '$load_expanded'(Clause, Source))
    ;   '$load_expanded'(Expanded, Source)
    ),
    !.

'$load_expanded'(Clause, source(File, Line, Names, Unit)) :-
    (   var(Clause)
    ->  throw(error(instantiation_error, _))
    ;   ( Clause = (:- Goal) ; Clause = (?- Goal) )
    ->  '$directive'(Goal, File)
    ;   Clause = (_, _)
    ->  print_message(error, format("A clause cannot be a conjunction. Does the line before it end in a full \c
                                     stop that should be a comma, or is `:-` missing?", []))
    ;   Unit = unit(Name),
        '$body_in_source_module'(Clause, Test),
        '$add_test'(Test, Name)
    ->  true
    ;   ( Clause = (_ => _) -> '$single_sided'(Clause, Plain) ; Plain = Clause ),
        '$in_source_module'(Plain, Qualified),
        '$stored_clause'(Qualified, Stored),
        '$add_clause'(Stored, Names, File, Line),
        '$check_contiguous'(Clause)
    ).

'$in_source_module'(Term, Qualified) :-
    (   '$source_module'(Module)
    ->  ( Module == user -> Qualified = Term ; Qualified = Module:Term )
    ).

'$body_in_source_module'(Clause, Qualified) :-
    (   Clause = (Head :- Body)
    ->  '$in_source_module'(Body, Goal),
        Qualified = (Head :- Goal)
    ;   Qualified = Clause
    ).

'$directive'(Goal, File) :-
    (   subsumes_term(include(_), Goal)
    ->  Goal = include(Name),
        '$find_source'(Name, Path, Text),
        '$push_source'(Path, Text, File),
        '$finally'('$load_clauses'(File, [], none), '$pop_source')
    ;   subsumes_term(encoding(_), Goal)
    ->  true
    ;   subsumes_term(module(_, _), Goal)
    ->  Goal = module(Name, Exports),
        '$declare_module'(File, Name, Exports),
        once(retract('$source_module'(_))),
        asserta('$source_module'(Name))
    ;   '$in_source_module'(Goal, Qualified),
        '$run_directive'(Qualified, here)
    ).

'$run_directive'(Goal, Place) :-
    (   catch(Goal, Ball, '$report_exception'(Ball, Place))
    ->  true
    ;   '$report_failure'(Goal, Place)
    ).

'$report_failure'(Goal, Place) :-
    Options = [quoted(true), numbervars(true), max_depth(12)],
    \+ \+ ( copy_term_nat(Goal, Copy),
            '$name_variables'(Copy),
            '$print_message'(warning, format("The directive failed: ~W", [Copy, Options]), Place)
          ).

'$run_main'(Goal, Place) :-
    (   catch(Goal, Ball, ( '$report_exception'(Ball, Place), halt(2) ))
    ->  halt(0)
    ;   '$report_failure'(Goal, Place),
        halt(1)
    ).

'$check_contiguous'(Clause) :-
    '$clause_head'(Clause, Head),
    (   '$is_scattered'(Head, Earlier),
        '$in_source_module'(Head, Qualified),
        \+ predicate_property(Qualified, discontiguous),
        \+ predicate_property(Qualified, multifile)
    ->  functor(Head, Name, Arity),
        '$warn'("The clauses of ~q are not together: others begin at line ~d. If that is meant, declare \c
                 `:- discontiguous ~q.`", [Name/Arity, Earlier, Name/Arity])
    ;   true
    ).

'$clause_head'(Clause, Head) :-
    (   ( Clause = (Left :- _) ; Clause = (Left => _) ; Clause = (Left, _) ; Clause = _:Left )
    ->  '$clause_head'(Left, Head)
    ;   Head = Clause
    ).

% Only the annotator reads mode declarations.
mode(_).

style_check(Change) :-
    must_be(ground, Change),
    (   Change = +Style
    ->  '$check_style'(Style, true)
    ;   Change = -Style
    ->  '$check_style'(Style, false)
    ;   throw(error(domain_error(style_change, Change), context(style_check/1, _)))
    ).

initialization(Goal) :-
    initialization(Goal, after_load).

initialization(Goal, When) :-
    must_be(callable, Goal),
    must_be(oneof([now, after_load, main]), When),
    (   When \== now,
        '$loading'(File),
        source_location(Source, Line)
    ->  assertz('$after_load'(File, When, Goal, Source:Line))
    ;   When == main
    ->  '$run_main'(Goal, here)
    ;   '$run_directive'(Goal, here)
    ).

main :-
    (   current_predicate(main/1)
    ->  current_prolog_flag(argv, Arguments),
        '$user_call'(main(Arguments))
    ;   throw(error(existence_error(procedure, main/0), _))
    ).

prolog_load_context(source, File) :-
    '$loading'(File).
prolog_load_context(file, File) :-
    source_location(File, _).
