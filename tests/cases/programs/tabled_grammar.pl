% Left-recursive grammar rules, one of them ambiguous.
:- table sum//1, product//1, tree//1.

sum(V) --> sum(A), "+", product(B), { V is A + B }.
sum(V) --> sum(A), "-", product(B), { V is A - B }.
sum(V) --> product(V).
product(V) --> product(A), "*", factor(B), { V is A * B }.
product(V) --> factor(V).
factor(V) --> [C], { code_type(C, digit(V)) }.
factor(V) --> "(", sum(V), ")".

tree(leaf) --> [x].
tree(A/B) --> tree(A), tree(B).

main :-
    forall(member(Text, [`9-3-2`, `2*(3+4)*5-1`, `1+`]), ( findall(V, phrase(sum(V), Text), Vs), print(Vs), nl )),
    setof(T, phrase(tree(T), [x, x, x, x]), Trees), print(Trees), nl,
    aggregate_all(count, phrase(tree(_), [x, x, x, x, x, x, x, x]), Count), print(Count), nl.
