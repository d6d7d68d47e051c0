% Tabling. A tabled predicate is one clause that calls '$tabled'/2, and the program's own clauses get another name.

:- meta_predicate table(:), '$tabled'(0, ?), tnot(0).
:- '$impure'([(table)/1]).

% '$table'(Name, Arity, Module, Renamed, Declaration, File)
:- dynamic '$table'/6.

table(Qualified) :-
    strip_module(Qualified, Module, Declaration),
    (   var(Declaration) -> instantiation_error(Declaration)
    ;   Declaration = (First, Rest) -> table(Module:First), table(Module:Rest)
    ;   is_list(Declaration) -> forall(member(Each, Declaration), table(Module:Each))
    ;   Declaration = (Inner as Options) -> '$check_table_options'(Options), table(Module:Inner)
    ;   '$table_modes'(Declaration, Name, Modes),
        '$declare_table'(Module, Name, Modes, Declaration)
    ).

% These change how tables are shared and found, but no answer.
'$check_table_options'(Options) :-
    must_be(nonvar, Options),
    (   Options = (First, Rest) -> '$check_table_options'(First), '$check_table_options'(Rest)
    ;   memberchk(Options, [variant, subsumptive, shared, private]) -> true
    ;   domain_error(table_option, Options)
    ).

'$table_modes'(Declaration, Name, Modes) :-
    (   ( Declaration = _/_ ; Declaration = _//_ )
    ->  must_be(ground, Declaration),
        ( '$plain_indicator'(Declaration, Name/Arity) -> true ; type_error(predicate_indicator, Declaration) ),
        length(Modes, Arity)
    ;   must_be(callable, Declaration),
        Declaration =.. [Name|Modes]
    ).

'$declare_table'(Module, Name, Modes, _) :-
    length(Modes, Arity),
    '$table'(Name, Arity, Module, _, _, _),
    !.
'$declare_table'(Module, Name, Modes, Declaration) :-
    atom_concat(Name, ' tabled', Renamed),
    '$table_wrapper'(Module, Name, Renamed, Modes, (Head :- Body)),
    ( '$loading'(File), source_location(_, Line) -> true ; File = user, Line = 0 ),
    '$take_clauses'(Module:Head, Earlier),
    '$add_clause'(Module:(Head :- Body), [], File, Line),
    length(Modes, Arity),
    discontiguous(Module:Renamed/Arity),
    assertz('$table'(Name, Arity, Module, Renamed, Declaration, File)),
    forall(( member(Clause, Earlier), '$stored_clause'(Module:Clause, Stored) ), '$add_clause'(Stored, [], File, Line)).

% The declaration may come after the clauses.
'$take_clauses'(Module:Head, Clauses) :-
    functor(Head, Name, Arity),
    (   current_predicate(Module:Name/Arity)
    ->  findall((Head :- Body), clause(Module:Head, Body), Clauses),
        ( predicate_property(Module:Head, dynamic) -> retractall(Module:Head) ; abolish(Module:Name/Arity) )
    ;   Clauses = []
    ).

% The keys come first in Moded, so that their variables precede the aggregated ones in a table's answers.
'$table_wrapper'(Module, Name, Renamed, Modes, (Head :- Body)) :-
    '$split_arguments'(Modes, Module, Outer, Inner, Keys, Given-Values, Merges),
    Head =.. [Name|Outer],
    Goal =.. [Renamed|Inner],
    (   Merges == []
    ->  Body = '$tabled'(Goal, plain)
    ;   length(Merges, Count),
        Body = ('$tabled'(Goal, moded(Keys, Values, Count, Merges)), Given = Values)
    ).

'$split_arguments'([], _, [], [], [], []-[], []).
'$split_arguments'([Mode|Modes], Module, [X|Outer], [Y|Inner], Keys, Given-Values, Merges) :-
    (   ( var(Mode) ; Mode == index ; Mode == (+) )
    ->  X = Y, Keys = [X|Keys1], Given = Given1, Values = Values1, Merges = Merges1
    ;   '$table_merge'(Mode, Module, Merge)
    ->  Keys = Keys1, Given = [X|Given1], Values = [Y|Values1], Merges = [Merge|Merges1]
    ;   domain_error(tabled_mode, Mode)
    ),
    '$split_arguments'(Modes, Module, Outer, Inner, Keys1, Given1-Values1, Merges1).

'$table_merge'(Mode, _, Mode) :- memberchk(Mode, [min, max, first, last, sum]).
'$table_merge'(-, _, first).
'$table_merge'(lattice(Predicate), Module, lattice(Closure)) :- '$merging_closure'(Module:Predicate, 3, Closure).
'$table_merge'(po(Predicate), Module, po(Closure)) :- '$merging_closure'(Module:Predicate, 2, Closure).

'$merging_closure'(Qualified, Arity, Module:Name) :-
    strip_module(Qualified, Outer, Plain),
    must_be(callable, Plain),
    (   Plain = Left/Written -> Written == Arity, strip_module(Outer:Left, Module, Name)
    ;   Module = Outer, ( atom(Plain) -> Name = Plain ; functor(Plain, Name, Arity) )
    ),
    atom(Name).

% What the loader stores for Clause.
'$stored_clause'(Clause, Stored) :-
    (   \+ \+ '$table'(_, _, _, _, _, _),
        '$clause_parts'(Clause, Qualified, Body),
        strip_module(Qualified, Module, Head),
        callable(Head),
        functor(Head, Name, Arity),
        '$table'(Name, Arity, Module, Renamed, _, _)
    ->  Head =.. [_|Arguments],
        Inner =.. [Renamed|Arguments],
        strip_module(Clause, Context, _),
        ( Context == user, Module == user -> Stored = (Inner :- Body) ; Stored = Context:(Module:Inner :- Body) )
    ;   Stored = Clause
    ).

% Any table may depend on what a file is about to define.
'$forget_tables'(File) :-
    retractall('$table'(_, _, _, _, _, File)),
    abolish_all_tables.

% That Goal has no answer is certain only if it has read no table that may still grow.
tnot(Goal) :-
    '$table_reads'(Before),
    \+ Goal,
    (   '$table_reads'(Before)
    ->  true
    ;   '$rethrow'(error(permission_error(negate, incomplete_table, Goal),
                         context(tnot/1, 'the goal depends on its own negation')))
    ).

'$tabled'(Goal, Moded) :-
    '$table_lookup'(Moded-Goal, Template, Answers, Cursor),
    (   integer(Answers)
    ->  catch('$fill_table'(Moded-Goal, Answers), Ball, ( '$table_abandon'(Answers), '$rethrow'(Ball) )),
        '$tabled'(Goal, Moded)
    ;   '$table_answers'(Cursor, Answers, Template)
    ).

'$table_answers'([], Answers, Template) :- !, member(Template, Answers).
'$table_answers'(Cursor, Answers, Template) :-
    (   member(Template, Answers)
    ;   '$table_read'(Cursor, More, Next), '$table_answers'(Next, More, Template)
    ).

'$fill_table'(Call, Position) :- '$table_open'(Call), '$run_due_tables'(Position).

'$run_due_tables'(Position) :-
    (   '$table_next_run'(Position, {Moded-Goal}, Template)
    ->  ( call(Goal), '$record_answer'(Moded, Template) -> true ; true ),
        '$table_end_run',
        '$run_due_tables'(Position)
    ;   true
    ).

'$record_answer'(plain, Template) :- '$table_add'(Template).
'$record_answer'(moded(_, Values, Count, Merges), Template) :-
    '$table_best'(Template, Count, Old),
    ( Old == [] -> New = Values ; '$merge_values'(Merges, Old, Values, New), New \=@= Old ),
    '$table_replace'(Template, New).

'$merge_values'([], [], [], []).
'$merge_values'([Merge|Merges], [Old|Olds], [New|News], [Merged|Rest]) :-
    ( '$merge_value'(Merge, Old, New, Found) -> Merged = Found ),
    '$merge_values'(Merges, Olds, News, Rest).

'$merge_value'(min, Old, New, Least) :- ( New @< Old -> Least = New ; Least = Old ).
'$merge_value'(max, Old, New, Greatest) :- ( New @> Old -> Greatest = New ; Greatest = Old ).
'$merge_value'(first, Old, _, Old).
'$merge_value'(last, _, New, New).
'$merge_value'(sum, Old, New, Sum) :- Sum is Old + New.
'$merge_value'(lattice(Join), Old, New, Joined) :- call(Join, Old, New, Joined).
'$merge_value'(po(Precedes), Old, New, Kept) :- ( call(Precedes, Old, New) -> Kept = Old ; Kept = New ).
