% SEND + MORE = MONEY, a digit for each letter.
% Ask for puzzle(P) alone to see how much the
% constraints find out without any search.
:- use_module(library(clpfd)).

puzzle([S,E,N,D] + [M,O,R,E] = [M,O,N,E,Y]) :-
    Letters = [S,E,N,D,M,O,R,Y],
    Letters ins 0..9,
    all_different(Letters),
    S #\= 0,
    M #\= 0,
    1000*S + 100*E + 10*N + D
  + 1000*M + 100*O + 10*R + E
 #= 10000*M + 1000*O + 100*N + 10*E + Y.

solve(Puzzle) :-
    puzzle(Puzzle),
    term_variables(Puzzle, Letters),
    label(Letters).

% ?- solve(P).
