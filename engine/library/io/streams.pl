% Stream properties, captured output, and Edinburgh I/O.

:- '$protected'([stream_property/2]).
:- meta_predicate with_output_to(?, 0), '$finally'(0, 0).

stream_property(Stream, Property) :-
    '$stream_properties'(Stream, Property, Pairs),
    findall(Stream-Property, member(Stream-Property, Pairs), Matches),
    member(Stream-Property, Matches).

line_count(Stream, Line) :-
    stream_property(Stream, position('$stream_position'(_, Line, _, _))).

line_position(Stream, Column) :-
    stream_property(Stream, position('$stream_position'(_, _, Column, _))).

character_count(Stream, Count) :-
    stream_property(Stream, position('$stream_position'(Count, _, _, _))).

% '$finally'(:Goal, :Cleanup): runs Goal once, and Cleanup however it ends.
'$finally'(Goal, Cleanup) :-
    (   catch(Goal, Ball, (Cleanup, throw(Ball)))
    ->  call(Cleanup)
    ;   call(Cleanup),
        fail
    ).

with_output_to(Sink, Goal) :-
    '$begin_capture'(Sink, Capture, Outer),
    (   catch(Goal, Ball, ('$end_capture'(Capture, Outer, []), throw(Ball)))
    ->  '$end_capture'(Capture, Outer, Sink)
    ;   '$end_capture'(Capture, Outer, []),
        fail
    ).

see(Source) :-
    '$edinburgh_stream'(Source, read, Stream),
    set_input(Stream).

tell(Sink) :-
    '$edinburgh_stream'(Sink, write, Stream),
    set_output(Stream).

append(Sink) :-
    '$edinburgh_stream'(Sink, append, Stream),
    set_output(Stream).

% A file that is already open in this mode is not opened again.
'$edinburgh_stream'(Name, Mode, Stream) :-
    (   ( Name == user ; is_stream(Name) )
    ->  Stream = Name
    ;   atom(Name),
        stream_property(Stream, file_name(Name)),
        stream_property(Stream, mode(Mode))
    ->  true
    ;   open(Name, Mode, Stream)
    ).

seeing(Name) :-
    current_input(Stream),
    '$edinburgh_name'(Stream, user_input, Name).

telling(Name) :-
    current_output(Stream),
    '$edinburgh_name'(Stream, user_output, Name).

'$edinburgh_name'(Stream, Standard, Name) :-
    (   stream_property(Stream, alias(Standard))
    ->  Name = user
    ;   Name = Stream
    ).

seen :-
    current_input(Stream),
    close(Stream).

told :-
    current_output(Stream),
    close(Stream).

ttyflush :-
    flush_output(user_output).

% A program's reads never prompt, so there is only the empty prompt to report.
prompt('', _).
