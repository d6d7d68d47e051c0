% A shift cipher that keeps case and punctuation.
shift(By, Char, Shifted) :-
    (   char_type(Char, lower) -> rotate(0'a, By, Char, Shifted)
    ;   char_type(Char, upper) -> rotate(0'A, By, Char, Shifted)
    ;   Shifted = Char
    ).

rotate(Base, By, Char, Shifted) :- char_code(Char, C), D is Base + (C - Base + By) mod 26, char_code(Shifted, D).

encipher(By, Text, Secret) :- string_chars(Text, Cs), maplist(shift(By), Cs, Ds), string_chars(Secret, Ds).

main :-
    encipher(11, "Meet me by the Old Mill, at 9.", Secret), print(Secret), nl,
    between(1, 25, Key), encipher(-Key, Secret, Guess), sub_string(Guess, Before, _, _, " the "), !,
    format("key ~d, at ~d: ~s~n", [Key, Before, Guess]).
