% The machine calls '$wake'/1 after attributed variables have been bound.

'$wake'([]).
'$wake'([[Attributes|Other]|Woken]) :- '$call_hooks'(Attributes, Other), '$wake'(Woken).

'$call_hooks'([], _).
'$call_hooks'(att(Module, Value, More), Other) :- '$unify_hook'(Module, Value, Other), '$call_hooks'(More, Other).

put_attrs(Variable, Attributes) :- del_attrs(Variable), '$put_attrs'(Attributes, Variable).

'$put_attrs'(Attributes, Variable) :-
    (   Attributes == [] -> true
    ;   nonvar(Attributes), Attributes = att(Module, Value, More)
    ->  put_attr(Variable, Module, Value), '$put_attrs'(More, Variable)
    ;   type_error(attributes, Attributes)
    ).

% And this before it shows an answer, if there are any.
'$find_residue'(Variables) :- '$residual_goals'(Variables, Goals), '$set_residue'(Goals).
