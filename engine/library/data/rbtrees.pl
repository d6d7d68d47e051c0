% The interface of red-black trees. Their shape is private, so a tree is an AVL tree inside rb/1.

:- meta_predicate rb_apply(+, +, 2, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -),
                  rb_fold(3, +, +, -).

rb_new(rb(t)).

rb_empty(rb(t)).

is_rbtree(Term) :- nonvar(Term), Term = rb(Tree), is_assoc(Tree).

list_to_rbtree(Pairs, Tree) :-
    must_be(list(pair), Pairs),
    sort(1, @<, Pairs, Sorted),
    ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, rb(Tree)) :- ord_list_to_assoc(Pairs, Tree).

rb_visit(rb(Tree), Pairs) :- assoc_to_list(Tree, Pairs).

rb_keys(rb(Tree), Keys) :- assoc_to_keys(Tree, Keys).

rb_size(rb(Tree), Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

rb_lookup(Key, Value, rb(Tree)) :- get_assoc(Key, Tree, Value).

rb_in(Key, Value, rb(Tree)) :- gen_assoc(Key, Tree, Value).

rb_min(rb(Tree), Key, Value) :- min_assoc(Tree, Key, Value).

rb_max(rb(Tree), Key, Value) :- max_assoc(Tree, Key, Value).

rb_next(rb(Tree), Key, Next, Value) :-
    get_assoc(Key, Tree, _),
    '$neighbour'(Tree, Key, <, none, Next-Value).

rb_previous(rb(Tree), Key, Previous, Value) :-
    get_assoc(Key, Tree, _),
    '$neighbour'(Tree, Key, >, none, Previous-Value).

% The nearest entry with whose key Key compares as Order.
'$neighbour'(t, _, _, Nearest, Nearest).
'$neighbour'(t(Here, Value, _, Left, Right), Key, Order, SoFar, Nearest) :-
    ( Order == (<) -> Nearer = Left, Further = Right ; Nearer = Right, Further = Left ),
    (   compare(Order, Key, Here)
    ->  '$neighbour'(Nearer, Key, Order, Here-Value, Nearest)
    ;   '$neighbour'(Further, Key, Order, SoFar, Nearest)
    ).

rb_insert(rb(Tree), Key, Value, rb(New)) :- put_assoc(Key, Tree, Value, New).

rb_insert_new(rb(Tree), Key, Value, rb(New)) :- \+ get_assoc(Key, Tree, _), put_assoc(Key, Tree, Value, New).

rb_update(Tree, Key, Value, New) :- rb_update(Tree, Key, _, Value, New).

rb_update(rb(Tree), Key, Old, Value, rb(New)) :- get_assoc(Key, Tree, Old, New, Value).

rb_apply(Tree, Key, Goal, New) :- rb_update(Tree, Key, Old, Value, New), call(Goal, Old, Value).

rb_delete(Tree, Key, New) :- rb_delete(Tree, Key, _, New).

rb_delete(rb(Tree), Key, Value, rb(New)) :- del_assoc(Key, Tree, Value, New).

rb_del_min(rb(Tree), Key, Value, rb(New)) :- del_min_assoc(Tree, Key, Value, New).

rb_del_max(rb(Tree), Key, Value, rb(New)) :- del_max_assoc(Tree, Key, Value, New).

rb_map(rb(Tree), Goal) :- map_assoc(Goal, Tree).

rb_map(rb(Tree), Goal, rb(New)) :- map_assoc(Goal, Tree, New).

rb_partial_map(Tree, Keys, Goal, New) :- '$map_keys'(Keys, Goal, Tree, New).

'$map_keys'([], _, Tree, Tree).
'$map_keys'([Key|Keys], Goal, Tree, New) :-
    ( rb_lookup(Key, _, Tree) -> rb_apply(Tree, Key, Goal, Next) ; Next = Tree ),
    '$map_keys'(Keys, Goal, Next, New).

rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).

rb_clone(Tree, Clone, Pairs) :-
    rb_keys(Tree, Keys),
    pairs_keys_values(Pairs, Keys, _),
    ord_list_to_rbtree(Pairs, Clone).
