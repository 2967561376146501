package dev.matinee.protocol.server;

import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.core.settings.Unit;
import dev.matinee.core.topology.SiteMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The configuration of a group of servers with the same role: their names and capacities, from the keys under
 * {@code servers}. The servers that are there at the start come first, and then those that the script adds.
 *
 * @param names the servers' names, such as {@code proxy-1}
 * @param capacityBytes the capacity of each server, in the order of the names
 */
public record Roster(List<String> names, List<Long> capacityBytes) {

    /**
     * Returns the group that {@code servers.count}, {@code servers.capacity}, {@code servers.capacities} and the
     * script's {@code join} steps describe. With a map and no count, there is one server for each site.
     *
     * @param role the first part of each name. The role {@code proxy} gives {@code proxy-1}, {@code proxy-2} and so on.
     * @param maxCount the highest {@code servers.count} that the protocol accepts
     */
    public static Roster read(Settings settings, String role, int maxCount) {
        Set<String> names = new LinkedHashSet<>();
        Setting written = settings.get("servers.count");
        int count = SiteMap.read(settings)
                .filter(map -> written.isDefault())
                .map(map -> Math.min(maxCount, map.sites().size()))
                .orElseGet(() -> written.asInt(1, maxCount));
        IntStream.rangeClosed(1, count).forEach(number -> names.add(role + "-" + number));
        for (Setting step : settings.get("script").asList()) {
            step.optionalField("join")
                    .map(Setting::asText)
                    .filter(name -> name.matches(role + "-[1-9]\\d*"))
                    .ifPresent(names::add);
        }
        Setting overrides = settings.get("servers.capacities");
        overrides.allowOnly(names);
        Setting defaultCapacity = settings.get("servers.capacity");
        List<Long> capacities = names.stream()
                .map(name ->
                        overrides.optionalField(name).orElse(defaultCapacity).as(Unit.BYTES))
                .toList();
        return new Roster(List.copyOf(names), capacities);
    }

    /** Returns the HOCON assignments for this many servers of this capacity, for {@link Protocol#chaosSettings}. */
    public static List<String> chaosSettings(int count, int megabytes) {
        // HOCON merges objects, so only assigning null first removes the scenario's own servers.capacities.
        return List.of(
                "servers={count=" + count + ", capacity=" + megabytes + "MB, capacities=null}",
                "servers.capacities={}");
    }

    /** Returns the number of servers in the group, including those that join later. */
    public int size() {
        return names.size();
    }

    /** Returns the server's capacity in bytes. The group must come first in {@link Deployment#serverNames}. */
    public long capacityOf(ServerId server) {
        return capacityBytes.get(server.index());
    }
}
