% What older books and programs call, mostly other names for newer predicates.

:- meta_predicate checklist(1, ?), sublist(1, ?, ?), abolish(:, +), thread_local(:).

concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).
atomic_concat(Front, Back, Whole) :- atomic_list_concat([Front, Back], Whole).
string_to_list(String, Codes) :- string_codes(String, Codes).
checklist(Goal, List) :- maplist(Goal, List).
sublist(Goal, List, Included) :- include(Goal, List, Included).
merge(Left, Right, Merged) :- append(Left, Right, Both), msort(Both, Merged).
merge_set(Left, Right, Merged) :- ord_union(Left, Right, Merged).
variant(X, Y) :- X =@= Y.

:- '$impure'([abolish/2, (thread_local)/1]).

abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).

thread_local(Indicators) :- dynamic(Indicators).

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
flush :- flush_output.

% Declarations and settings that mean nothing here.
public(_).
det(_).
license(_).
set_prolog_stack(_, _).
notrace :- true.
nodebug :- true.

is_alnum(Character) :- code_type(Character, alnum).
is_alpha(Character) :- code_type(Character, alpha).
is_digit(Character) :- code_type(Character, digit).
is_lower(Character) :- code_type(Character, lower).
is_upper(Character) :- code_type(Character, upper).
is_punct(Character) :- code_type(Character, punct).
is_space(Character) :- code_type(Character, space).

% '$record'(Key, Number, Term). A compound key counts by its name and arity.
:- dynamic '$record'/3.

recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- recorded(Key, Term, _).

recorda(Key, Term, Reference) :- '$new_record'(Key, General, Reference, Number), asserta('$record'(General, Number, Term)).

recordz(Key, Term, Reference) :- '$new_record'(Key, General, Reference, Number), assertz('$record'(General, Number, Term)).

'$new_record'(Key, General, Reference, Number) :-
    must_be(nonvar, Key),
    must_be(var, Reference),
    '$record_key'(Key, General),
    flag('$record', Number, Number + 1),
    Reference = '$record'(Number).

'$record_key'(Key, General) :- ( compound(Key) -> functor(Key, Name, Arity), functor(General, Name, Arity) ; General = Key ).

recorded(Key, Term, '$record'(Number)) :- '$record_key'(Key, General), '$record'(General, Number, Term).

erase(Reference) :-
    must_be(ground, Reference),
    (   Reference \= '$record'(_) -> type_error(db_reference, Reference)
    ;   Reference = '$record'(Number), retract('$record'(_, Number, _)) -> true
    ;   existence_error(db_reference, Reference)
    ).
