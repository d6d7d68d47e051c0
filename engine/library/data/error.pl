% Raising the standard errors, and checking types.

instantiation_error(_) :- '$raise'(instantiation_error).
uninstantiation_error(Culprit) :- '$raise'(uninstantiation_error(Culprit)).
type_error(Type, Culprit) :- '$raise'(type_error(Type, Culprit)).
domain_error(Domain, Culprit) :- '$raise'(domain_error(Domain, Culprit)).
existence_error(Kind, Culprit) :- '$raise'(existence_error(Kind, Culprit)).
existence_error(Kind, Culprit, Place) :- '$raise'(existence_error(Kind, Culprit, Place)).
permission_error(Action, Kind, Culprit) :- '$raise'(permission_error(Action, Kind, Culprit)).
representation_error(Limit) :- '$raise'(representation_error(Limit)).
resource_error(Resource) :- '$raise'(resource_error(Resource)).
syntax_error(Cause) :- '$raise'(syntax_error(Cause)).

must_be(Type, Value) :- ( is_of_type(Type, Value) -> true ; '$wrong_type'(Type, Value) ).

is_of_type(Type, Value) :- ( var(Type) -> instantiation_error(Type) ; '$is'(Type, Value) ).

'$wrong_type'(Type, Value) :-
    (   \+ '$is_type'(Type) -> existence_error(type, Type)
    ;   Type == var -> uninstantiation_error(Value)
    ;   ( var(Value) ; Type == ground ) -> instantiation_error(Value)
    ;   Type == list_or_partial_list -> type_error(list, Value)
    ;   '$element_type'(Type, Element), '$is'(list_or_partial_list, Value)
    ->  ( is_list(Value) -> '$wrong_element'(Value, Element) ; instantiation_error(Value) )
    ;   type_error(Type, Value)
    ).

'$wrong_element'([Head|Tail], Type) :-
    must_be(Type, Head),
    '$wrong_element'(Tail, Type).

'$element_type'(list, any).
'$element_type'(proper_list, any).
'$element_type'(list(Type), Type).
'$element_type'(chars, char).
'$element_type'(codes, code).

'$is_type'(Type) :-
    memberchk(Type, [ acyclic, any, atom, atomic, between(_, _), boolean, callable, char, chars, code, codes,
                      compound, constant, cyclic, float, ground, integer, list, list(_), list_or_partial_list,
                      negative_integer, nonneg, nonvar, number, oneof(_), pair, positive_integer, proper_list,
                      rational, string, symbol, text, var ]).

'$is'(acyclic, X) :- acyclic_term(X).
'$is'(any, _).
'$is'(atom, X) :- atom(X).
'$is'(atomic, X) :- atomic(X).
'$is'(between(Low, High), X) :-
    ( integer(Low), ( integer(High) ; High == inf ; High == infinite ) -> integer(X) ; number(X) ),
    X >= Low,
    X =< High.
'$is'(boolean, X) :- ( X == true -> true ; X == false ).
'$is'(callable, X) :- callable(X).
'$is'(char, X) :- atom(X), atom_length(X, 1).
'$is'(chars, X) :- '$is'(list(char), X).
'$is'(code, X) :- integer(X), X >= 0, X =< 0x10FFFF.
'$is'(codes, X) :- '$is'(list(code), X).
'$is'(compound, X) :- compound(X).
'$is'(constant, X) :- atomic(X).
'$is'(cyclic, X) :- cyclic_term(X).
'$is'(float, X) :- float(X).
'$is'(ground, X) :- ground(X).
'$is'(integer, X) :- integer(X).
'$is'(list, X) :- is_list(X).
'$is'(list(Type), X) :- is_list(X), '$all_are'(X, Type).
'$is'(list_or_partial_list, X) :- '$list_end'(X, _, End), ( var(End) -> true ; End == [] ).
'$is'(negative_integer, X) :- integer(X), X < 0.
'$is'(nonneg, X) :- integer(X), X >= 0.
'$is'(nonvar, X) :- nonvar(X).
'$is'(number, X) :- number(X).
'$is'(oneof(Values), X) :- nonvar(X), \+ \+ memberchk(X, Values).
'$is'(pair, X) :- nonvar(X), X = _-_.
'$is'(positive_integer, X) :- integer(X), X > 0.
'$is'(proper_list, X) :- is_list(X).
'$is'(rational, X) :- rational(X).
'$is'(string, X) :- string(X).
'$is'(symbol, X) :- atom(X).
'$is'(text, X) :- once(( atom(X) ; string(X) ; '$is'(chars, X) ; '$is'(codes, X) )).
'$is'(var, X) :- var(X).

'$all_are'([], _).
'$all_are'([Head|Tail], Type) :-
    is_of_type(Type, Head),
    '$all_are'(Tail, Type).
