% A grammar with agreement that builds parse trees.
s(s(NP, VP)) --> np(N, NP), vp(N, VP).
np(N, np(D, Noun)) --> [D, Noun], { determiner(N, D), noun(N, Noun) }.
vp(N, vp(V, NP)) --> [V], { verb(N, V) }, np(_, NP).
vp(N, vp(V)) --> [V], { verb(N, V) }.

determiner(one, a). determiner(_, the).
noun(one, fox). noun(many, geese).
verb(one, watches). verb(many, watch).

parse(Text) :-
    atomic_list_concat(Words, ' ', Text),
    ( phrase(s(Tree), Words) -> print(Tree) ; write(no) ), nl.

main :-
    maplist(parse, ['the geese watch a fox', 'a geese watch', 'a fox watches']),
    findall(Words, ( between(3, 5, N), length(Words, N), phrase(s(_), Words) ), All),
    length(All, Count), last(All, Last), writeln(Count-Last).
