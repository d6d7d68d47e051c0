% Queries over a database of 6,000 facts: joins, negation, setof/3 and bagof/3.
:- dynamic(student/3).
:- dynamic(takes/3).
:- dynamic(course/3).

bench(Checksum) :-
    populate,
    findall(N, ( between(1, 3, _), query(Answers), length(Answers, N) ), Counts),
    mix(Counts, 0, Checksum).

populate :-
    retractall(student(_, _, _)), retractall(takes(_, _, _)), retractall(course(_, _, _)),
    forall(between(1, 60, C), ( Field is C mod 7, Credits is C mod 4 + 2, assertz(course(C, field(Field), Credits)) )),
    forall(between(1, 1000, S), enrol(S)).

enrol(S) :-
    Year is S mod 4 + 1, Town is S * S mod 97, assertz(student(S, Year, Town)),
    forall(between(1, 5, K),
           ( C is (S * K + S // 7 + K * K) mod 60 + 1, Mark is (S * 31 + C * 17) mod 100, assertz(takes(S, C, Mark)) )).

query(Pairs) :-
    setof(A-B, Town^Y1^Y2^C^M1^M2^( student(A, Y1, Town), student(B, Y2, Town), A < B, takes(A, C, M1), takes(B, C, M2) ), Pairs).
query(Flawless) :- findall(S, ( student(S, _, _), \+ ( takes(S, _, Mark), Mark < 20 ) ), Flawless).
query(Strong) :-
    findall(C-Year, ( bagof(Mark, S^T^( takes(S, C, Mark), student(S, Year, T) ), Marks), mean(Marks, Mean), Mean > 50 ), Strong).
query(Broad) :-
    findall(S, ( student(S, _, _), setof(F, C^M^N^( takes(S, C, M), course(C, F, N) ), [_, _, _, _|_]) ), Broad).
query(Best) :- findall(C-S, ( course(C, _, _), takes(S, C, Mark), \+ ( takes(_, C, Higher), Higher > Mark ) ), Best).

mean(Numbers, Mean) :- total(Numbers, 0, Sum), length(Numbers, Count), Mean is Sum / Count.

total([], Sum, Sum).
total([N|Ns], Sum0, Sum) :- Sum1 is Sum0 + N, total(Ns, Sum1, Sum).

mix([], Sum, Sum).
mix([N|Ns], Sum0, Sum) :- Sum1 is (Sum0 * 31 + N) mod 1000003, mix(Ns, Sum1, Sum).
