% Parsing lines of a daily puzzle.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).

input("Crate 1: 3 plum, 4 fig\nCrate 2: 12 fig\nCrate 3: 1 pear, 2 plum, 9 fig\n").

crate(Id-Items) --> "Crate ", integer(Id), ": ", sequence(item, ", ", Items).
item(Fruit-N) --> integer(N), white, string_without(",", Codes), { atom_codes(Fruit, Codes) }.

parse(Line, Crate) :- string_codes(Line, Codes), phrase(crate(Crate), Codes).

main :-
    input(Text), string_lines(Text, Lines), maplist(parse, Lines, Crates),
    pairs_values(Crates, Lists), append(Lists, Items), keysort(Items, Sorted), group_pairs_by_key(Sorted, Groups),
    forall(member(Fruit-Ns, Groups), ( sum_list(Ns, Sum), max_list(Ns, Max), format("~w ~w ~w~n", [Fruit, Sum, Max]) )).
