% The transitive closure of a cyclic graph of 400 nodes, by right recursion.
:- table path/2.

path(X, Y) :- edge(X, Y).
path(X, Y) :- edge(X, Z), path(Z, Y).

edge(X, Y) :- between(0, 399, X), ( Y is (X + 1) mod 400 ; Y is (X * 7 + 3) mod 400 ).

bench(R) :- abolish_all_tables, findall(x, path(_, _), All), length(All, R).
