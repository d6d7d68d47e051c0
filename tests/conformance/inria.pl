% Runs a file of `[Goal, Expected].` cases, and writes a line for each: `pass`, or what happened instead.

:- op(20, xfx, <--).

% The suite asks for these two by name.
exists(Name/Arity) :-
    functor(Head, Name, Arity),
    predicate_property(Head, defined).

run_tests(File) :-
    open(File, read, Stream),
    repeat,
    catch(read_term(Stream, Case, [variable_names(Names)]), Ball, Case = unreadable(Ball)),
    (   Case == end_of_file
    ->  !
    ;   verdict(Case, Names, Verdict),
        writeq(Verdict),
        nl,
        fail
    ).

verdict(unreadable(Ball), _, unreadable(Ball)).
verdict([Goal, Expected], Names, Verdict) :-
    term_variables(Goal, Variables),
    include(is_named(Names), Variables, Named),
    with_output_to(string(_), outcome(Goal, Named, Outcome)),
    (   \+ \+ agrees(Expected, Named, Outcome)
    ->  Verdict = pass
    ;   Verdict = gave(Goal, Outcome, expected(Expected))
    ).

is_named(Names, Variable) :-
    member(_ = Other, Names),
    Other == Variable.

outcome(Goal, Named, Outcome) :-
    catch(( findall(Named, Goal, Answers), Outcome = answers(Answers) ), Ball, Outcome = raised(Ball)).

% Answers must come in the suite's order, and bind nothing more than it says.
agrees(success, _, answers([_|_])).
agrees(failure, _, answers([])).
agrees([First|Rest], Named, answers(Answers)) :-
    maplist(is_answer(Named), [First|Rest], Answers).
agrees(Formal, _, raised(error(Raised, _))) :-
    subsumes_term(Formal, Raised).

is_answer(Named, Substitution, Answer) :-
    \+ \+ ( maplist(bind, Substitution), Named =@= Answer ).

bind(Value <-- Value).
