% Shortest paths, by tabling.
% The roads form cycles and the rule calls itself
% first, yet the search ends: the table keeps
% the least distance for each pair of towns.
:- table distance(_, _, min).

distance(From, To, Km) :-
    link(From, To, Km).
distance(From, To, Km) :-
    distance(From, Via, SoFar),
    link(Via, To, Last),
    Km is SoFar + Last.

link(A, B, Km) :- road(A, B, Km).
link(A, B, Km) :- road(B, A, Km).

road(mill, bridge, 7).
road(mill, farm, 2).
road(farm, bridge, 3).
road(bridge, castle, 4).
road(farm, castle, 9).
road(castle, harbour, 1).

% ?- distance(mill, To, Km).
