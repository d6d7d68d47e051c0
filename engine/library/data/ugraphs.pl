% Directed graphs as ordered lists of Vertex-Neighbours, where the neighbours are an ordered set.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([Vertex-Neighbours|Graph], Edges) :-
    '$edges_from'(Neighbours, Vertex, Edges, Rest),
    edges(Graph, Rest).

'$edges_from'([], _, Rest, Rest).
'$edges_from'([To|Neighbours], From, [From-To|Edges], Rest) :- '$edges_from'(Neighbours, From, Edges, Rest).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    '$attach_edges'(All, Sorted, Graph).

'$attach_edges'([], _, []).
'$attach_edges'([Vertex|Vertices], Edges, [Vertex-Neighbours|Graph]) :-
    '$leading_values'(Edges, Vertex, Neighbours, Rest),
    '$attach_edges'(Vertices, Rest, Graph).

'$graph_parts'(Graph, Vertices, Edges) :- vertices(Graph, Vertices), edges(Graph, Edges).

ugraph_union(Graph, Other, Union) :-
    append(Graph, Other, Both),
    '$graph_parts'(Both, Vertices, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Union).

add_vertices(Graph, Vertices, New) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph, Added, New).

add_edges(Graph, Edges, New) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, New).

del_vertices(Graph, Vertices, New) :-
    sort(Vertices, Removed),
    '$without_vertices'(Graph, Removed, New).

'$without_vertices'([], _, []).
'$without_vertices'([Vertex-Neighbours|Graph], Removed, New) :-
    (   ord_memberchk(Vertex, Removed)
    ->  New = Rest
    ;   ord_subtract(Neighbours, Removed, Kept),
        New = [Vertex-Kept|Rest]
    ),
    '$without_vertices'(Graph, Removed, Rest).

del_edges(Graph, Edges, New) :-
    '$graph_parts'(Graph, Vertices, All),
    sort(Edges, Removed),
    ord_subtract(All, Removed, Kept),
    '$attach_edges'(Vertices, Kept, New).

transpose_ugraph(Graph, Transposed) :-
    '$graph_parts'(Graph, Vertices, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

neighbours(Vertex, [Here-Held|Graph], Neighbours) :-
    ( Here == Vertex -> Neighbours = Held ; neighbours(Vertex, Graph, Neighbours) ).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    '$complement'(Graph, Vertices, Complement).

'$complement'([], _, []).
'$complement'([Vertex-Neighbours|Graph], Vertices, [Vertex-Strangers|Complement]) :-
    ord_add_element(Neighbours, Vertex, Known),
    ord_subtract(Vertices, Known, Strangers),
    '$complement'(Graph, Vertices, Complement).

compose(First, Second, Composed) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Padded),
    list_to_assoc(Second, Index),
    '$compose'(Padded, Index, Composed).

'$compose'([], _, []).
'$compose'([Vertex-Neighbours|Graph], Index, [Vertex-Targets|Composed]) :-
    '$all_neighbours'(Neighbours, Index, All),
    sort(All, Targets),
    '$compose'(Graph, Index, Composed).

'$all_neighbours'([], _, []).
'$all_neighbours'([Vertex|Vertices], Index, All) :-
    ( get_assoc(Vertex, Index, Neighbours) -> append(Neighbours, Rest, All) ; All = Rest ),
    '$all_neighbours'(Vertices, Index, Rest).

reachable(Vertex, Graph, Vertices) :-
    list_to_assoc(Graph, Index),
    get_assoc(Vertex, Index, _),
    '$reach'([Vertex], Index, t, Vertices).

'$reach'([], _, Seen, Vertices) :- assoc_to_keys(Seen, Vertices).
'$reach'([Vertex|Pending], Index, Seen, Vertices) :-
    (   get_assoc(Vertex, Seen, _)
    ->  '$reach'(Pending, Index, Seen, Vertices)
    ;   put_assoc(Vertex, Seen, true, More),
        '$all_neighbours'([Vertex], Index, Neighbours),
        append(Neighbours, Pending, Next),
        '$reach'(Next, Index, More, Vertices)
    ).

transitive_closure(Graph, Closure) :-
    list_to_assoc(Graph, Index),
    '$close_graph'(Graph, Index, Closure).

'$close_graph'([], _, []).
'$close_graph'([Vertex-Neighbours|Graph], Index, [Vertex-Reached|Closure]) :-
    '$reach'(Neighbours, Index, t, Reached),
    '$close_graph'(Graph, Index, Closure).

% Fails if the graph has a cycle.
top_sort(Graph, Sorted) :-
    list_to_assoc(Graph, Index),
    vertices(Graph, Vertices),
    '$all_neighbours'(Vertices, Index, Targets),
    msort(Targets, Ordered),
    clumped(Ordered, Degrees),
    pairs_keys(Degrees, Entered),
    ord_subtract(Vertices, Entered, Ready),
    list_to_assoc(Degrees, Waiting),
    '$top_sort'(Ready, Index, Waiting, Order),
    same_length(Order, Vertices),
    Sorted = Order.

% Waiting maps a vertex to the number of edges into it from vertices not yet placed.
'$top_sort'([], _, _, []).
'$top_sort'([Vertex|Ready], Index, Waiting, [Vertex|Order]) :-
    get_assoc(Vertex, Index, Neighbours),
    '$release'(Neighbours, Waiting, Fewer, Ready, Next),
    '$top_sort'(Next, Index, Fewer, Order).

'$release'([], Waiting, Waiting, Ready, Ready).
'$release'([Vertex|Vertices], Waiting, Left, Ready, Next) :-
    get_assoc(Vertex, Waiting, Degree, Fewer, Lower),
    Lower is Degree - 1,
    ( Lower =:= 0 -> More = [Vertex|Ready] ; More = Ready ),
    '$release'(Vertices, Fewer, Left, More, Next).
