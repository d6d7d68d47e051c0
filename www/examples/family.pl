% Plain Prolog, with its search tree and its trace.
parent(ada, ben).
parent(ada, cleo).
parent(ben, dora).

ancestor(A, D) :- parent(A, D).
ancestor(A, D) :- parent(A, C), ancestor(C, D).

% ?- ancestor(ada, Who).
