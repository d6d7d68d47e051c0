% Common non-terminals over lists of codes, written with their two extra arguments.

eos([], []).

remainder(Rest, Rest, []).

eol(S0, S) :- ( S0 = [0'\n|S1] -> S = S1 ; S0 = [0'\r, 0'\n|S1] -> S = S1 ; eos(S0, S) ).

string([], S, S).
string([Code|Codes], [Code|S0], S) :- string(Codes, S0, S).

string_without(Ends, Codes, S0, S) :-
    ( string(Ends) -> string_codes(Ends, EndCodes) ; EndCodes = Ends ),
    '$until'(EndCodes, Codes, S0, S).

'$until'(Ends, Codes, S0, S) :-
    (   S0 = [Code|S1], \+ memberchk(Code, Ends)
    ->  Codes = [Code|More],
        '$until'(Ends, More, S1, S)
    ;   Codes = [], S = S0
    ).

% The longest run of known codes of a type.
'$span_of'(Type, Codes, S0, S) :-
    (   '$one_of'(Type, Code, S0, S1)
    ->  Codes = [Code|More],
        '$span_of'(Type, More, S1, S)
    ;   Codes = [], S = S0
    ).

'$one_of'(Type, Code, [Code|S], S) :- nonvar(Code), code_type(Code, Type).

blank(S0, S) :- '$one_of'(space, _, S0, S).

blanks(S0, S) :- '$span_of'(space, _, S0, S).

white(S0, S) :- '$one_of'(white, _, S0, S).

whites(S0, S) :- '$span_of'(white, _, S0, S).

nonblank(Code, S0, S) :- '$one_of'(graph, Code, S0, S).

nonblanks(Codes, S0, S) :- '$span_of'(graph, Codes, S0, S).

blanks_to_nl(S0, S) :-
    (   S0 = [0'\n|S1] -> S = S1
    ;   blank(S0, S1) -> blanks_to_nl(S1, S)
    ;   eos(S0, S)
    ).

alpha_to_lower(Lower, [Code|S], S) :-
    (   nonvar(Code)
    ->  code_type(Code, alpha),
        code_type(Small, to_lower(Code)),
        Lower = Small
    ;   Code = Lower
    ).

digit(Code, [Code|S], S) :- code_type(Code, digit).

digits(Codes, S0, S) :-
    (   var(S0), is_list(Codes)
    ->  append(Codes, S, S0)
    ;   '$span_of'(digit, Codes, S0, S)
    ).

xdigit(Weight, [Code|S], S) :- code_type(Code, xdigit(Weight)).

xdigits(Weights, S0, S) :-
    (   nonvar(S0), xdigit(Weight, S0, S1)
    ->  Weights = [Weight|More],
        xdigits(More, S1, S)
    ;   Weights = [], S = S0
    ).

xinteger(Integer, S0, S) :-
    (   integer(Integer), var(S0)
    ->  '$hexadecimal'(Integer, S0, S)
    ;   xdigits([Weight|Weights], S0, S),
        '$from_hexadecimal'(Weights, Weight, Integer)
    ).

'$hexadecimal'(Integer, S0, S) :-
    must_be(nonneg, Integer),
    divmod(Integer, 16, High, Low),
    ( High =:= 0 -> S1 = S0 ; '$hexadecimal'(High, S0, S1) ),
    xdigit(Low, S1, S).

'$from_hexadecimal'([], Integer, Integer).
'$from_hexadecimal'([Weight|Weights], SoFar, Integer) :-
    Next is SoFar * 16 + Weight,
    '$from_hexadecimal'(Weights, Next, Integer).

atom(Atomic, S0, S) :- nonvar(Atomic), string_codes(Atomic, Codes), append(Codes, S, S0).

integer(Integer, S0, S) :-
    (   integer(Integer)
    ->  atom(Integer, S0, S)
    ;   '$signed_digits'(Codes, [], S0, S),
        number_codes(Integer, Codes)
    ).

float(Float, S0, S) :-
    (   float(Float)
    ->  atom(Float, S0, S)
    ;   number(Number, S0, S),
        float(Number),
        Float = Number
    ).

number(Number, S0, S) :-
    (   nonvar(Number)
    ->  atom(Number, S0, S)
    ;   '$signed_digits'(Codes, Fraction, S0, S1),
        (   S1 = [0'.|S2], '$some_digits'(Digits, Exponent, S2, S3)
        ->  Fraction = [0'.|Digits],
            ( '$exponent'(Exponent, S3, S4) -> S = S4 ; Exponent = [], S = S3 )
        ;   '$exponent'(Exponent, S1, S2)
        ->  Fraction = [0'., 0'0|Exponent], S = S2
        ;   Fraction = [], S = S1
        ),
        number_codes(Number, Codes)
    ).

'$exponent'([0'e|Codes], [Letter|S0], S) :- memberchk(Letter, [0'e, 0'E]), '$signed_digits'(Codes, [], S0, S).

'$signed_digits'(Codes, Tail, S0, S) :-
    (   S0 = [0'-|S1] -> Codes = [0'-|Digits]
    ;   S0 = [0'+|S1] -> Codes = Digits
    ;   S1 = S0, Codes = Digits
    ),
    '$some_digits'(Digits, Tail, S1, S).

'$some_digits'(Codes, Tail, S0, S) :-
    '$span_of'(digit, [Digit|Digits], S0, S),
    append([Digit|Digits], Tail, Codes).

prolog_var_name(Name, S0, S) :-
    '$one_of'(prolog_var_start, First, S0, S1),
    '$span_of'(prolog_identifier_continue, Rest, S1, S),
    atom_codes(Name, [First|Rest]).
