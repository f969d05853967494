-- The best product paths, as routes.fpl defines them. An empty $start stands for every node.

WITH RECURSIVE
    road AS MATERIALIZED (SELECT * FROM read_csv($file)),
    route(x, y, degree) USING KEY (x, y) AS (
        SELECT "from", "to", max(degree) FROM road WHERE $start IN ('', "from") GROUP BY ALL
        UNION ALL
        SELECT route.x, road."to", max(route.degree * road.degree)
        FROM route
        JOIN road ON road."from" = route.y
        LEFT JOIN recurring.route AS known ON known.x = route.x AND known.y = road."to"
        WHERE route.degree * road.degree > coalesce(known.degree, 0)
        GROUP BY ALL
    )
SELECT degree, x AS X, y AS Y FROM route ORDER BY degree DESC, x, y
