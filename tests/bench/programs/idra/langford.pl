% Langford sequences: each number K from 1 to N occurs twice, with K others in between.

% In a list, by matching a pattern for each number.
langford_list(N, Sequence) :- Length is 2 * N, length(Sequence, Length), patterns(N, Sequence).

patterns(0, _) :- !.
patterns(K, Sequence) :-
    suffix(Sequence, [K|After]), skip(K, After, [K|_]),
    Next is K - 1, patterns(Next, Sequence).

suffix(List, List).
suffix([_|Tail], List) :- suffix(Tail, List).

skip(0, List, List) :- !.
skip(K, [_|Tail], List) :- Next is K - 1, skip(Next, Tail, List).

% In the arguments of one term, by computing positions.
langford_term(N, Sequence) :- Length is 2 * N, functor(Sequence, sequence, Length), positions(N, Length, Sequence).

positions(0, _, _) :- !.
positions(K, Length, Sequence) :-
    Last is Length - K - 1, between(1, Last, First), arg(First, Sequence, K),
    Second is First + K + 1, arg(Second, Sequence, K),
    Next is K - 1, positions(Next, Length, Sequence).
