% Priority queues as pairing heaps: heap(Tree, Size), where a tree is nil or t(Key, Priority, Subtrees).

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

is_heap(Term) :-
    nonvar(Term),
    Term = heap(Tree, Size),
    integer(Size),
    ( Tree == nil -> Size =:= 0 ; '$heap_ordered'([Tree], _, 0, Size) ).

% The root's bound is a variable, which precedes every priority.
'$heap_ordered'([], _, Size, Size).
'$heap_ordered'([Tree|Trees], Bound, Counted, Size) :-
    nonvar(Tree),
    Tree = t(_, Priority, Subtrees),
    ( var(Bound) -> true ; Bound @=< Priority ),
    is_list(Subtrees),
    WithRoot is Counted + 1,
    '$heap_ordered'(Subtrees, Priority, WithRoot, WithSubtrees),
    '$heap_ordered'(Trees, Bound, WithSubtrees, Size).

heap_size(heap(_, Size), Size).

add_to_heap(heap(Tree, Size), Priority, Key, heap(NewTree, NewSize)) :-
    '$link'(Tree, t(Key, Priority, []), NewTree),
    NewSize is Size + 1.

merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    ( Right == nil -> Tree = Left ; '$link'(Left, Right, Tree) ),
    Size is LeftSize + RightSize.

% The second tree is not nil, and wins a tie.
'$link'(nil, Tree, Tree).
'$link'(t(Key, Priority, Subtrees), Other, Tree) :-
    Other = t(OtherKey, OtherPriority, OtherSubtrees),
    (   Priority @< OtherPriority
    ->  Tree = t(Key, Priority, [Other|Subtrees])
    ;   Tree = t(OtherKey, OtherPriority, [t(Key, Priority, Subtrees)|OtherSubtrees])
    ).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

get_from_heap(heap(t(Key, Priority, Subtrees), Size), Priority, Key, heap(Tree, NewSize)) :-
    '$link_all'(Subtrees, Tree),
    NewSize is Size - 1.

'$link_all'([], nil).
'$link_all'([First|Trees], Tree) :-
    (   Trees = [Second|Others]
    ->  '$link'(First, Second, Pair),
        '$link_all'(Others, Rest),
        ( Rest == nil -> Tree = Pair ; '$link'(Pair, Rest, Tree) )
    ;   Tree = First
    ).

delete_from_heap(Heap, Priority, Key, NewHeap) :-
    get_from_heap(Heap, Least, First, Rest),
    (   Least-First = Priority-Key
    ->  NewHeap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Smaller),
        add_to_heap(Smaller, Least, First, NewHeap)
    ).

list_to_heap(Pairs, Heap) :-
    must_be(list(pair), Pairs),
    '$add_pairs'(Pairs, heap(nil, 0), Heap).

'$add_pairs'([], Heap, Heap).
'$add_pairs'([Priority-Key|Pairs], Heap, Full) :-
    add_to_heap(Heap, Priority, Key, Larger),
    '$add_pairs'(Pairs, Larger, Full).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Later],
        heap_to_list(Rest, Later)
    ;   empty_heap(Heap), Pairs = []
    ).
