% The right goal fails after a fiftieth of the work that the left goal needs.
work(0) :- !.
work(N) :- M is N - 1, work(M).

bench(R) :- ( work(20000000) & ( work(400000), fail ) -> R = succeeded ; R = failed ).
