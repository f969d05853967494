% The joins of shop.fpl, without degrees.

suits(User, Item) :- likes(User, Genre), genre(Item, Genre).
bargain(Item) :- rated(Item), cheap(Item), recent(Item).
offer(User, Item) :- suits(User, Item), bargain(Item).

work([User, Item], 1.0) :- offer(User, Item).
