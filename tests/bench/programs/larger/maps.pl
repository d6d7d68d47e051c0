% Maps from the libraries: shortest paths across a weighted grid with heaps and assoc, then a histogram in rbtrees.
:- use_module(library(assoc)).
:- use_module(library(heaps)).
:- use_module(library(rbtrees)).

bench(Checksum) :-
    Size = 90,
    findall(X-Y-Risk, ( between(1, Size, X), between(1, Size, Y), Risk is (X * X + 7 * Y * X + Y) mod 9 + 1 ), Cells),
    list_to_assoc(Cells, Grid), empty_assoc(None), list_to_heap([0-(1-1)], Heap),
    settle(Heap, Grid, None, Distances),
    assoc_to_values(Distances, Values), rb_empty(Empty), foldl(count, Values, Empty, Histogram),
    rb_visit(Histogram, Pairs), foldl([D-N, S0, S]>>(S is (S0 * 31 + D * N) mod 1000003), Pairs, 0, Checksum).

settle(Heap0, Grid, Settled0, Settled) :-
    (   get_from_heap(Heap0, Distance, Place, Heap1)
    ->  (   get_assoc(Place, Settled0, _) -> settle(Heap1, Grid, Settled0, Settled)
        ;   put_assoc(Place, Settled0, Distance, Settled1),
            maplist(step(Place), [0-1, 1-0, 0-(-1), -1-0], Around), exclude(is_in(Settled1), Around, Open),
            foldl(reach(Grid, Distance), Open, Heap1, Heap),
            settle(Heap, Grid, Settled1, Settled)
        )
    ;   Settled = Settled0
    ).

step(X0-Y0, DX-DY, X-Y) :- X is X0 + DX, Y is Y0 + DY.

is_in(Assoc, Key) :- get_assoc(Key, Assoc, _).

reach(Grid, Distance, Place, Heap0, Heap) :-
    (   get_assoc(Place, Grid, Risk) -> Further is Distance + Risk, add_to_heap(Heap0, Further, Place, Heap)
    ;   Heap = Heap0
    ).

count(Key, Tree0, Tree) :-
    ( rb_lookup(Key, N, Tree0) -> M is N + 1, rb_update(Tree0, Key, M, Tree) ; rb_insert_new(Tree0, Key, 1, Tree) ).
