% The parts of a file's name. None of these looks at the file.

file_base_name(Path, Base) :-
    '$path_segments'(Path, Segments),
    last(Segments, Base).

file_directory_name(Path, Directory) :-
    '$path_segments'(Path, Segments),
    once(append(Before, [_], Segments)),
    (   Before == [] -> Directory = '.'
    ;   Before == [''] -> Directory = (/)
    ;   atomic_list_concat(Before, /, Directory)
    ).

'$path_segments'(Path, Segments) :-
    atom_string(Atom, Path),
    atomic_list_concat(All, /, Atom),
    ( append(Front, [''], All), Front = [_|_], Front \== [''] -> Segments = Front ; Segments = All ).

file_name_extension(Base, Extension, Name) :-
    (   nonvar(Name)
    ->  atomic_list_concat(Parts, '.', Name),
        (   append([First|Others], [Last], Parts), \+ sub_atom(Last, _, _, _, /)
        ->  atomic_list_concat([First|Others], '.', Base),
            ( nonvar(Extension), atom_concat('.', Last, Extension) -> true ; Extension = Last )
        ;   Extension = '', atom_string(Base, Name)
        )
    ;   ( atom_concat('.', _, Extension) -> Ending = Extension ; atom_concat('.', Extension, Ending) ),
        (   ( Extension == '' ; atom_concat(_, Ending, Base) )
        ->  atom_string(Name, Base)
        ;   atom_concat(Base, Ending, Name)
        )
    ).
