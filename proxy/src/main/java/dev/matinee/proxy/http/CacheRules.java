package dev.matinee.proxy.http;

import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.stream.Stream;

/**
 * What the operator has decided where HTTP leaves the choice to a cache.
 *
 * @param ignoredParameters the query parameters that are no part of a cache key
 * @param ignoresWholeQuery whether none is
 * @param errorLifetimeMillis how long an error such as 404 is fresh if the origin does not say
 * @param staleIfErrorMillis how long a stale response may stand in for a failing origin, if the origin does not say
 */
public record CacheRules(
        SortedSet<String> ignoredParameters,
        boolean ignoresWholeQuery,
        List<PathRule> pathRules,
        long errorLifetimeMillis,
        long staleIfErrorMillis) {
    public boolean ignoresAnyParameter() {
        return ignoresWholeQuery || !ignoredParameters.isEmpty();
    }

    /** Returns a request target without the ignored parameters. The others keep their order and their spelling. */
    public String keyOf(String target) {
        int query = target.indexOf('?');
        if (query < 0 || !ignoresAnyParameter()) {
            return target;
        }
        List<String> kept = Stream.of(target.substring(query + 1).split("&", -1))
                .filter(parameter ->
                        !ignoresWholeQuery && !ignoredParameters.contains(parameter.replaceFirst("=.*", "")))
                .toList();
        return target.substring(0, query) + (kept.isEmpty() ? "" : "?" + String.join("&", kept));
    }

    /** Returns the first rule that matches the path. */
    Optional<PathRule> ruleFor(String path) {
        return pathRules.stream()
                .filter(rule -> rule.path().matcher(path).matches())
                .findFirst();
    }
}
