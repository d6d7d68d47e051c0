% A search with few answers, each of which takes long to find: pairs of nonces whose slow hashes end alike.
bench(Count) :- findall(A-B, pair(A, B), Pairs), length(Pairs, Count).

pair(A, B) :- nonce(1, A, HashA) & nonce(2, B, HashB), HashA mod 7 =:= HashB mod 7.

nonce(Message, Nonce, Hash) :-
    between(1, 3000, Nonce), Seed is Message * 10000 + Nonce, stir(4000, Seed, Hash), Hash mod 100 =:= 0.

stir(0, Hash, Hash) :- !.
stir(Rounds, Hash0, Hash) :- Hash1 is (Hash0 * 48271 + Rounds) mod 1000003, Left is Rounds - 1, stir(Left, Hash1, Hash).
