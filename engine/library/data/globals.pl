% Counters and global variables.

nb_current(Key, Value) :-
    '$global_keys'(Keys),
    member(Key, Keys),
    nb_getval(Key, Value).

flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

% Each base has a flag, and the flag '$gensym' numbers the resets, so that a reset starts on fresh flags.
gensym(Base, Unique) :-
    '$gensym_key'(Base, Key),
    flag(Key, Last, Last + 1),
    Number is Last + 1,
    atomic_list_concat([Base, Number], Unique).

'$gensym_key'(Base, Key) :-
    get_flag('$gensym', Resets),
    atomic_list_concat(['$gensym', Resets, Base], ' ', Key).

reset_gensym :- flag('$gensym', Resets, Resets + 1).

reset_gensym(Base) :- '$gensym_key'(Base, Key), set_flag(Key, 0).
