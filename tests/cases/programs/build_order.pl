% Dependencies as a graph.
:- use_module(library(ugraphs)).

needs(app, parser). needs(app, printer). needs(parser, lexer). needs(printer, parser). needs(lexer, text).

main :-
    findall(B-A, needs(A, B), Edges),
    vertices_edges_to_ugraph([], Edges, Graph),
    top_sort(Graph, Order), writeln(Order),
    reachable(parser, Graph, Stale), writeln(Stale),
    add_edges(Graph, [app-text], Looped),
    ( top_sort(Looped, _) -> writeln(fine) ; writeln(cycle) ).
