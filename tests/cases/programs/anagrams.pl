% Grouping words by their letters, and finding palindromes inside one.
letters(Word, Key) :- atom_chars(Word, Chars), msort(Chars, Key).

longer(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, N-A, M-B).

palindrome(Word, Part) :- sub_atom(Word, _, Length, _, Part), Length > 1, atom_chars(Part, Cs), reverse(Cs, Cs).

main :-
    map_list_to_pairs(letters, [least, stale, night, slate, thing, prolog], Pairs),
    keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Groups), pairs_values(Groups, Classes),
    partition([Class]>>(Class = [_]), Classes, Alone, Together), print(Together/Alone), nl,
    findall(Part, distinct(Part, palindrome(abracadabraracecar, Part)), Parts),
    predsort(longer, Parts, Ranked), print(Ranked), nl.
