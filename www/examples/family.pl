% Plain Prolog, with a search tree and a trace.
parent(ada, ben).
parent(ada, cleo).
parent(ben, dora).

ancestor(A, D) :- parent(A, D).
ancestor(A, D) :- parent(A, C), ancestor(C, D).

% ?- ancestor(ada, Who).
