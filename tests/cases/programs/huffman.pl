% Prefix codes from letter counts.
tree([_-Tree], Tree) :- !.
tree([A-Left, B-Right|Rest], Tree) :- W is A + B, keysort([W-fork(Left, Right)|Rest], Sorted), tree(Sorted, Tree).

code(fork(Left, _), Char) --> "0", code(Left, Char).
code(fork(_, Right), Char) --> "1", code(Right, Char).
code(Char, Char) --> { atom(Char) }.

main :-
    string_chars("banana bandana", Chars),
    msort(Chars, Sorted), clumped(Sorted, Counts), transpose_pairs(Counts, Weighted),
    tree(Weighted, Tree),
    forall(phrase(code(Tree, Char), Bits), format("~q ~s~n", [Char, Bits])),
    foldl(code(Tree), Chars, Message, []), length(Message, Length), writeln(Length).
