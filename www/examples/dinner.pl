% Two cooks, and every dinner they can make.
% With & in place of a comma, two agents
% work on the two goals at the same time.
dinner(Main, Sweet) :- cook(Main) & bake(Sweet).

% pause(N) stands for N ticks of hard work.
cook(soup)  :- pause(30).
cook(curry) :- pause(70).

bake(pie)   :- pause(50).
bake(tart)  :- pause(30).
bake(cake)  :- pause(40).

% ?- dinner(Main, Sweet).
