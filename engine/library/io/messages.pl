% Warnings and errors, which go to the host with their place in the source.

print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    '$print_message'(Kind, Message, here).

'$print_message'(Kind, Message, Place) :-
    (   Kind == silent
    ->  true
    ;   message_to_string(Message, Text),
        (   ( Kind == error ; Kind == warning )
        ->  '$report'(Kind, Text, Message, Place)
        ;   format(user_error, "% ~s~n", [Text])
        )
    ).

message_to_string(Message, Text) :-
    (   subsumes_term(format(_, _), Message)
    ->  Message = format(Format, Arguments),
        format(string(Text), Format, Arguments)
    ;   subsumes_term(error(_, _), Message)
    ->  '$error_text'(Message, Text)
    ;   format(string(Text), "~p", [Message])
    ).

'$warn'(Format, Arguments) :-
    print_message(warning, format(Format, Arguments)).

'$report_exception'(Ball, Place) :-
    '$error_text'(Ball, Text),
    '$report'(error, Text, Ball, Place).
