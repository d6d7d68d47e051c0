% Reading lines, whole files and terms in text.

get0(Code) :-
    get_code(Code).

get0(Stream, Code) :-
    get_code(Stream, Code).

get(Code) :-
    current_input(Stream),
    get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0,
        Next =< 0'\s
    ->  get(Stream, Code)
    ;   Code = Next
    ).

skip(Character) :-
    current_input(Stream),
    skip(Stream, Character).

skip(Stream, Character) :-
    format(string(Separator), "~s", [[Character]]),
    read_string(Stream, Separator, "", _, _).

read_line_to_string(Stream, Line) :-
    read_string(Stream, "\n", "\r", Separator, String),
    (   Separator == -1,
        String == ""
    ->  Line = end_of_file
    ;   Line = String
    ).

read_line_to_codes(Stream, Line) :-
    read_line_to_string(Stream, String),
    (   String == end_of_file
    ->  Line = end_of_file
    ;   string_codes(String, Line)
    ).

% Keeps the newline. At the end of the stream, Tail is [].
read_line_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, "\n", "", Separator, String),
    (   Separator == -1
    ->  Tail = [],
        Rest = []
    ;   Rest = [Separator|Tail]
    ),
    format(codes(Codes, Rest), "~s", [String]).

read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, _, String),
    format(codes(Codes, Tail), "~s", [String]).

read_file_to_string(File, String, _Options) :-
    open(File, read, Stream),
    '$finally'(read_string(Stream, _, Text), close(Stream)),
    String = Text.

read_file_to_codes(File, Codes, Options) :-
    read_file_to_string(File, String, Options),
    option(tail(Tail), Options, []),
    format(codes(Codes, Tail), "~s", [String]).

read_file_to_terms(File, Terms, Options) :-
    open(File, read, Stream),
    '$finally'('$read_terms'(Stream, Read, Tail), close(Stream)),
    option(tail(Tail), Options, []),
    Terms = Read.

'$read_terms'(Stream, Terms, Tail) :-
    read(Stream, Term),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        '$read_terms'(Stream, Rest, Tail)
    ).

term_to_atom(Term, Atom) :-
    (   var(Atom)
    ->  format(atom(Atom), "~W", [Term, [quoted(true), numbervars(true)]])
    ;   read_term_from_atom(Atom, Term, [])
    ).

term_string(Term, String) :-
    term_string(Term, String, []).

term_string(Term, String, Options) :-
    (   var(String)
    ->  format(string(String), "~W", [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(String, Term, Options)
    ).

atom_to_term(Atom, Term, Bindings) :-
    read_term_from_atom(Atom, Term, [variable_names(Bindings)]).
