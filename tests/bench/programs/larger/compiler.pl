% A compiler and a virtual machine: a small imperative program becomes stack code, which then runs.
:- op(800, xfx, :=).

bench(Result) :-
    source(Program), phrase(statement(Program, Names), Code0, [halt]), close_list(Names),
    assemble(Code0, 1, Instructions), Code =.. [code|Instructions],
    length(Names, Count), zeros(Count, Store), run(1, Code, [], Store, Result).

% The longest Collatz chain that starts below 400.
source(( best := 0, n := 1,
         while(n < 400,
               ( x := n, steps := 0,
                 while(1 < x, ( if(x mod 2 < 1, x := x // 2, x := 3 * x + 1), steps := steps + 1 )),
                 if(best < steps, best := steps, skip), n := n + 1 )),
         return(best) )).

statement((A, B), Names) --> statement(A, Names), statement(B, Names).
statement(skip, _) --> [].
statement(Name := E, Names) --> expression(E, Names), { address(Name, Names, 1, At) }, [store(At)].
statement(return(E), Names) --> expression(E, Names).
statement(if(Test, Then, Else), Names) -->
    expression(Test, Names), [unless(Other)], statement(Then, Names), [jump(End), label(Other)],
    statement(Else, Names), [label(End)].
statement(while(Test, Body), Names) -->
    [label(Top)], expression(Test, Names), [unless(End)], statement(Body, Names), [jump(Top), label(End)].

expression(N, _) --> { integer(N) }, !, [push(N)].
expression(Name, Names) --> { atom(Name) }, !, { address(Name, Names, 1, At) }, [load(At)].
expression(E, Names) --> { E =.. [Operator, A, B] }, expression(A, Names), expression(B, Names), [apply(Operator)].

address(Name, [Name|_], At, At) :- !.
address(Name, [_|Names], At0, At) :- At1 is At0 + 1, address(Name, Names, At1, At).

close_list([]) :- !.
close_list([_|Tail]) :- close_list(Tail).

assemble([], _, []).
assemble([label(At)|Code], At, Instructions) :- !, assemble(Code, At, Instructions).
assemble([I|Code], At, [I|Instructions]) :- Next is At + 1, assemble(Code, Next, Instructions).

zeros(0, []) :- !.
zeros(N, [0|Zeros]) :- M is N - 1, zeros(M, Zeros).

run(At, Code, Stack, Store, Result) :-
    arg(At, Code, Instruction), Next is At + 1, execute(Instruction, Next, Code, Stack, Store, Result).

execute(halt, _, _, [Result|_], _, Result).
execute(push(N), Next, Code, Stack, Store, R) :- run(Next, Code, [N|Stack], Store, R).
execute(load(At), Next, Code, Stack, Store, R) :- fetch(At, Store, N), run(Next, Code, [N|Stack], Store, R).
execute(store(At), Next, Code, [N|Stack], Store0, R) :- replace(At, Store0, N, Store), run(Next, Code, Stack, Store, R).
execute(jump(To), _, Code, Stack, Store, R) :- run(To, Code, Stack, Store, R).
execute(unless(To), Next, Code, [Flag|Stack], Store, R) :-
    ( Flag == true -> run(Next, Code, Stack, Store, R) ; run(To, Code, Stack, Store, R) ).
execute(apply(Operator), Next, Code, [B, A|Stack], Store, R) :-
    operate(Operator, A, B, C), run(Next, Code, [C|Stack], Store, R).

operate(<, A, B, Flag) :- !, ( A < B -> Flag = true ; Flag = false ).
operate(Operator, A, B, C) :- E =.. [Operator, A, B], C is E.

fetch(1, [N|_], N) :- !.
fetch(At, [_|Store], N) :- Less is At - 1, fetch(Less, Store, N).

replace(1, [_|Store], N, [N|Store]) :- !.
replace(At, [M|Store0], N, [M|Store]) :- Less is At - 1, replace(Less, Store0, N, Store).
