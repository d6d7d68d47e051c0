% Writing that may call the user's program: portray/1, and the goals in a format.

:- '$protected'([write_term/2, write_term/3]).
:- meta_predicate '$user_call'(0).

% Calls a hook, which is defined in the user's program and not in the library.
'$user_call'(Goal) :-
    call(Goal).

write_term(Term, Options) :-
    current_output(Stream),
    write_term(Stream, Term, Options).

write_term(Stream, Term, Options) :-
    (   is_list(Options),
        member(Option, Options),
        Option == portray(true),
        current_predicate(portray/1),
        acyclic_term(Term)
    ->  '$portrayed'([Term], Portrayed)
    ;   Portrayed = []
    ),
    '$write_term'(Stream, Term, Options, Portrayed).

% The outermost subterms that portray/1 accepts, each with what it wrote.
'$portrayed'([], []).
'$portrayed'([Term|Terms], Portrayed) :-
    (   var(Term)
    ->  '$portrayed'(Terms, Portrayed)
    ;   with_output_to(string(Text), \+ \+ '$user_call'(portray(Term)))
    ->  Portrayed = [Term-Text|Rest],
        '$portrayed'(Terms, Rest)
    ;   (   is_list(Term)
        ->  Parts = Term
        ;   Term =.. [_|Parts]
        ),
        append(Parts, Terms, Pending),
        '$portrayed'(Pending, Portrayed)
    ).

print(Term) :-
    current_output(Stream),
    print(Stream, Term).

print(Stream, Term) :-
    write_term(Stream, Term, [portray(true), numbervars(true), quoted(true)]).

display(Term) :-
    write_term(Term, [quoted(true), ignore_ops(true)]).

put(Character) :-
    current_output(Stream),
    put(Stream, Character).

put(Stream, Character) :-
    (   integer(Character)
    ->  put_code(Stream, Character)
    ;   put_char(Stream, Character)
    ).

tab(Count) :-
    current_output(Stream),
    tab(Stream, Count).

tab(Stream, Count) :-
    Value is Count,
    must_be(integer, Value),
    Spaces is max(Value, 0),
    format(Stream, "~*c", [Spaces, 0'\s]).

format(Format) :-
    format(Format, []).

format(Format, Arguments) :-
    current_output(Stream),
    format(Stream, Format, Arguments).

format(Output, Format, Arguments) :-
    '$format'(Output, Format, Arguments, [], Goals),
    (   Goals == []
    ->  true
    ;   '$format_texts'(Goals, Texts),
        '$format'(Output, Format, Arguments, Texts, _)
    ).

'$format_texts'([], []).
'$format_texts'([Goal|Goals], [Text|Texts]) :-
    with_output_to(string(Text), ignore(\+ \+ '$format_goal'(Goal))),
    '$format_texts'(Goals, Texts).

'$format_goal'(print(Term)) :-
    print(Term).
'$format_goal'(call(Goal)) :-
    call(Goal).

% Output has no colours.
ansi_format(_Attributes, Format, Arguments) :-
    format(Format, Arguments).

writef(Format) :-
    writef(Format, []).

writef(Format, Arguments) :-
    format(chars(Characters), "~s", [Format]),
    '$writef'(Characters, Arguments).

swritef(String, Format) :-
    swritef(String, Format, []).

swritef(String, Format, Arguments) :-
    with_output_to(string(String), writef(Format, Arguments)).

'$writef'([], _).
'$writef'([Character|Characters], Arguments) :-
    (   '$writef_special'(Character, Characters, Rest, Arguments, Left)
    ->  '$writef'(Rest, Left)
    ;   put_char(Character),
        '$writef'(Characters, Arguments)
    ).

'$writef_special'(\, [Letter|Rest], Rest, Arguments, Arguments) :-
    memberchk(Letter-Character, [n-'\n', l-'\n', r-'\r', t-'\t', (\)-(\), '%'-'%']),
    put_char(Character).
'$writef_special'('%', [f|Rest], Rest, Arguments, Arguments) :-
    ttyflush.
'$writef_special'('%', [r|Rest], Rest, [Term, Times|Left], Left) :-
    forall(between(1, Times, _), write(Term)).
'$writef_special'('%', [Letter|Rest], Rest, [Argument|Left], Left) :-
    memberchk(Letter-Format, [w-"~w", d-"~w", p-"~p", q-"~q", s-"~s", n-"~c"]),
    format(Format, [Argument]).
'$writef_special'('%', Characters, Rest, [Argument|Left], Left) :-
    '$writef_width'(Characters, 0, Width, [Letter|Rest]),
    Width > 0,
    memberchk(Letter-Format, [l-"~|~w~t~*+", r-"~|~t~w~*+", c-"~|~t~w~t~*+"]),
    format(Format, [Argument, Width]).

'$writef_width'(Characters, SoFar, Width, Rest) :-
    (   Characters = [Digit|More],
        char_type(Digit, digit(Weight))
    ->  Next is SoFar*10 + Weight,
        '$writef_width'(More, Next, Width, Rest)
    ;   Width = SoFar,
        Rest = Characters
    ).
