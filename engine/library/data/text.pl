% The predicates on text that can have several answers.

:- '$protected'([atom_concat/3, sub_atom/5]).

atom_concat(Front, Back, Whole) :-
    '$concat'(atom, Front, Back, Whole, Size),
    ( var(Size) -> true ; '$split'(atom, Whole, Size, Front, Back) ).

string_concat(Front, Back, Whole) :-
    '$concat'(string, Front, Back, Whole, Size),
    ( var(Size) -> true ; '$split'(string, Whole, Size, Front, Back) ).

'$split'(Form, Whole, Size, Front, Back) :-
    between(0, Size, Before),
    After is Size - Before,
    '$slice'(Form, Whole, Size, 0, Before, Front),
    '$slice'(Form, Whole, Size, Before, After, Back).

sub_atom(Whole, Before, Length, After, Part) :- '$sub'(atom, Whole, Before, Length, After, Part).

sub_string(Whole, Before, Length, After, Part) :- '$sub'(string, Whole, Before, Length, After, Part).

'$sub'(Form, Whole, Before, Length, After, Part) :-
    '$sub_text'(Form, Whole, Before, Length, After, Part, Size, Starts),
    (   var(Size)
    ->  true
    ;   var(Starts)
    ->  '$span'(Size, Before, Length, After),
        '$slice'(Form, Whole, Size, Before, Length, Part)
    ;   member(Before, Starts),
        After is Size - Before - Length
    ).

% At most one of the three counts is known.
'$span'(Size, Before, Length, After) :-
    (   nonvar(Length)
    ->  '$summands'(Size - Length, Before, After)
    ;   nonvar(After)
    ->  '$summands'(Size - After, Before, Length)
    ;   between(0, Size, Before),
        '$summands'(Size - Before, Length, After)
    ).

'$summands'(Whole - Taken, First, Second) :-
    Sum is Whole - Taken,
    between(0, Sum, First),
    Second is Sum - First.

sub_atom_icasechk(Whole, Start, Part) :-
    downcase_atom(Whole, LowerWhole),
    downcase_atom(Part, LowerPart),
    once(sub_atom(LowerWhole, Start, _, _, LowerPart)).

string_code(Index, Text, Code) :-
    (   var(Index)
    ->  string_codes(Text, Codes),
        nth1(Index, Codes, Code)
    ;   '$code_at'(Index, Text, Code)
    ).

string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        '$ended_lines'(Lines, Parts),
        atomics_to_string(Parts, String)
    ;   split_string(String, "\n", "\r", Parts),
        ( append(Ended, [""], Parts) -> Lines = Ended ; Lines = Parts )
    ).

'$ended_lines'([], []).
'$ended_lines'([Line|Lines], [Line, '\n'|Parts]) :- '$ended_lines'(Lines, Parts).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

normalize_space(Output, Text) :-
    ( number(Text) -> atom_string(Text, String) ; text_to_string(Text, String) ),
    split_string(String, " \t\n\v\f\r", " \t\n\v\f\r", Words),
    atomic_list_concat(Words, ' ', Normal),
    format(Output, '~w', [Normal]).

char_type(Char, Type) :- '$char_type'(atom, Char, Type).

code_type(Code, Type) :- '$char_type'(integer, Code, Type).

'$char_type'(Form, Char, Type) :-
    (   nonvar(Char)
    ->  ( var(Type) -> '$char_class'(Type) ; true ),
        '$has_type'(Form, Char, Type)
    ;   Type == end_of_file
    ->  ( Form == atom -> Char = end_of_file ; Char = -1 )
    ;   compound(Type), ground(Type)
    ->  '$has_type'(Form, Char, Type)
    ;   '$of_type'(Form, Type, 0, Char),
        '$has_type'(Form, Char, Type)
    ).

'$of_type'(Form, Type, From, Char) :-
    '$next_of_type'(Form, Type, From, Code, Found),
    (   Char = Found
    ;   Next is Code + 1,
        '$of_type'(Form, Type, Next, Char)
    ).

'$char_class'(Type) :-
    member(Type, [ alnum, alpha, csym, csymf, prolog_var_start, prolog_atom_start, prolog_identifier_continue,
                   prolog_symbol, ascii, white, cntrl, digit, print, space, graph, upper, lower, punct,
                   end_of_file, end_of_line, newline, period, quote, paren, upper(_), lower(_), to_lower(_),
                   to_upper(_), digit(_), xdigit(_) ]).
