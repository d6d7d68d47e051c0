% Association lists as AVL trees: t, or t(Key, Value, Lean, Left, Right).
% Lean is < if the left side is taller, > if the right side is, and - if they are level.

:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

empty_assoc(t).

is_assoc(Tree) :-
    '$height'(Tree, _),
    assoc_to_keys(Tree, Keys),
    is_ordset(Keys).

'$height'(Tree, Height) :-
    nonvar(Tree),
    (   Tree = t(_, _, Lean, Left, Right)
    ->  '$height'(Left, LeftHeight),
        '$height'(Right, RightHeight),
        abs(LeftHeight - RightHeight) =< 1,
        '$lean'(LeftHeight, RightHeight, Actual, Height),
        Lean == Actual
    ;   Tree == t, Height = 0
    ).

'$lean'(LeftHeight, RightHeight, Lean, Height) :-
    ( LeftHeight > RightHeight -> Lean = (<) ; LeftHeight < RightHeight -> Lean = (>) ; Lean = (-) ),
    Height is max(LeftHeight, RightHeight) + 1.

'$must_be_tree'(Tree) :-
    (   var(Tree) -> instantiation_error(Tree)
    ;   Tree = t(_, _, _, _, _) -> true
    ;   Tree == t -> true
    ;   type_error(btree, Tree)
    ).

list_to_assoc(Pairs, Tree) :-
    keysort(Pairs, Sorted),
    ( '$ordered_tree'(Sorted, Built) -> Tree = Built ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Tree) :-
    must_be(list(pair), Pairs),
    ( '$ordered_tree'(Pairs, Built) -> Tree = Built ; domain_error(key_ordered_pairs, Pairs) ).

'$ordered_tree'(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Count),
    '$build_tree'(Count, Pairs, [], Tree, _).

'$build_tree'(0, Pairs, Pairs, t, 0) :- !.
'$build_tree'(Count, Pairs, Rest, t(Key, Value, Lean, Left, Right), Height) :-
    Before is Count >> 1,
    After is Count - Before - 1,
    '$build_tree'(Before, Pairs, [Key-Value|Later], Left, LeftHeight),
    '$build_tree'(After, Later, Rest, Right, RightHeight),
    '$lean'(LeftHeight, RightHeight, Lean, Height).

assoc_to_list(Tree, Pairs) :- '$must_be_tree'(Tree), '$in_order'(Tree, Pairs, []).

'$in_order'(t, Pairs, Pairs).
'$in_order'(t(Key, Value, _, Left, Right), Pairs, Rest) :-
    '$in_order'(Left, Pairs, [Key-Value|Later]),
    '$in_order'(Right, Later, Rest).

assoc_to_keys(Tree, Keys) :- assoc_to_list(Tree, Pairs), pairs_keys(Pairs, Keys).

assoc_to_values(Tree, Values) :- assoc_to_list(Tree, Pairs), pairs_values(Pairs, Values).

gen_assoc(Key, Tree, Value) :-
    (   ground(Key)
    ->  get_assoc(Key, Tree, Value)
    ;   '$must_be_tree'(Tree),
        '$entry'(Tree, Key, Value)
    ).

'$entry'(t(Here, Held, _, Left, Right), Key, Value) :-
    (   '$entry'(Left, Key, Value)
    ;   Key = Here, Value = Held
    ;   '$entry'(Right, Key, Value)
    ).

get_assoc(Key, Tree, Old, NewTree, New) :-
    get_assoc(Key, Tree, Old),
    put_assoc(Key, Tree, New, NewTree).

map_assoc(Goal, Tree) :- assoc_to_values(Tree, Values), maplist(Goal, Values).

map_assoc(Goal, Tree, Mapped) :- '$must_be_tree'(Tree), '$map_tree'(Tree, Goal, Mapped).

'$map_tree'(t, _, t).
'$map_tree'(t(Key, Old, Lean, Left, Right), Goal, t(Key, New, Lean, NewLeft, NewRight)) :-
    '$map_tree'(Left, Goal, NewLeft),
    call(Goal, Old, New),
    '$map_tree'(Right, Goal, NewRight).

min_assoc(t(Here, Held, _, Left, _), Key, Value) :-
    ( Left = t -> Key = Here, Value = Held ; min_assoc(Left, Key, Value) ).

max_assoc(t(Here, Held, _, _, Right), Key, Value) :-
    ( Right = t -> Key = Here, Value = Held ; max_assoc(Right, Key, Value) ).

% The last argument of a deletion tells whether the height is the same or has changed.
'$shrunk'(same, _, Tree, Tree, same).
'$shrunk'(changed, Towards, Node, Tree, Height) :-
    '$tilt'(Node, Towards, Tree),
    ( Tree = t(_, _, -, _, _) -> Height = changed ; Height = same ).

% One side of the node has gained a level on the other.
'$tilt'(t(K, V, Lean, Left, Right), Towards, Tree) :-
    (   Lean == (-) -> Tree = t(K, V, Towards, Left, Right)
    ;   Lean \== Towards -> Tree = t(K, V, -, Left, Right)
    ;   Towards == (<) -> Left = t(CK, CV, Child, A, B), '$lift_left'(Child, CK, CV, A, B, K, V, Right, Tree)
    ;   Right = t(CK, CV, Child, A, B), '$lift_right'(Child, CK, CV, A, B, K, V, Left, Tree)
    ).

'$lift_left'(<, CK, CV, A, B, K, V, Right, t(CK, CV, -, A, t(K, V, -, B, Right))).
'$lift_left'(-, CK, CV, A, B, K, V, Right, t(CK, CV, >, A, t(K, V, <, B, Right))).
'$lift_left'(>, CK, CV, A, t(GK, GV, Lean, B, C), K, V, Right,
             t(GK, GV, -, t(CK, CV, First, A, B), t(K, V, Second, C, Right))) :-
    '$leans_below'(Lean, First, Second).

'$lift_right'(>, CK, CV, A, B, K, V, Left, t(CK, CV, -, t(K, V, -, Left, A), B)).
'$lift_right'(-, CK, CV, A, B, K, V, Left, t(CK, CV, <, t(K, V, >, Left, A), B)).
'$lift_right'(<, CK, CV, t(GK, GV, Lean, A, B), C, K, V, Left,
              t(GK, GV, -, t(K, V, First, Left, A), t(CK, CV, Second, B, C))) :-
    '$leans_below'(Lean, First, Second).

% How the children lean once a grandchild that leant this way has become the root.
'$leans_below'(<, -, >).
'$leans_below'(-, -, -).
'$leans_below'(>, <, -).

del_assoc(Key, Tree, Value, NewTree) :-
    get_assoc(Key, Tree, Value),
    '$delete'(Tree, Key, Built, _),
    NewTree = Built.

del_min_assoc(Tree, Key, Value, NewTree) :- min_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, NewTree).

del_max_assoc(Tree, Key, Value, NewTree) :- max_assoc(Tree, Key, Value), del_assoc(Key, Tree, _, NewTree).

'$delete'(t(K, V, Lean, Left, Right), Key, Tree, Height) :-
    compare(Order, Key, K),
    (   Order == (<)
    ->  '$delete'(Left, Key, NewLeft, Below),
        '$shrunk'(Below, >, t(K, V, Lean, NewLeft, Right), Tree, Height)
    ;   Order == (>)
    ->  '$delete'(Right, Key, NewRight, Below),
        '$shrunk'(Below, <, t(K, V, Lean, Left, NewRight), Tree, Height)
    ;   min_assoc(Right, NextKey, NextValue)
    ->  '$delete'(Right, NextKey, NewRight, Below),
        '$shrunk'(Below, <, t(NextKey, NextValue, Lean, Left, NewRight), Tree, Height)
    ;   Tree = Left, Height = changed
    ).
