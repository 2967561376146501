package dev.matinee.protocol.hierarchy;

import dev.matinee.core.catalog.Video;
import dev.matinee.core.hierarchy.Placement;
import dev.matinee.protocol.server.SavedItem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Divides the root's {@link Placement} into small items, and puts it together again.
 *
 * <p>The planner gives identical servers the same share, and such a share is saved only once. Otherwise a large tree
 * would need an item for every video at every server.
 */
final class PlacementSaver {
    /** A copy in the share that the next {@link SavedShare} ends. */
    record SavedPlannedCopy(Video copy) implements SavedItem {}

    /** The expected requests for one video, in the share that the next {@link SavedShare} ends. */
    record SavedExpectedRequests(Placement.Requests requests) implements SavedItem {}

    /**
     * Ends one server's share. There is one for each server, in the order of the tree.
     *
     * @param firstServer the index of the first server that has this share, with which its contents were saved
     */
    record SavedShare(int firstServer) implements SavedItem {}

    /** The planner's estimate of a day's revenue. */
    record SavedExpectedRevenue(double revenue) implements SavedItem {}

    private PlacementSaver() {}

    static List<SavedItem> save(Placement placement) {
        List<SavedItem> items = new ArrayList<>();
        Map<Placement.Share, Integer> firstServers = new HashMap<>();
        for (int server = 0; server < placement.byServer().size(); server++) {
            Placement.Share share = placement.byServer().get(server);
            Integer earlierServer = firstServers.putIfAbsent(share, server);
            if (earlierServer == null) {
                share.copies().forEach(copy -> items.add(new SavedPlannedCopy(copy)));
                share.requests().forEach(requests -> items.add(new SavedExpectedRequests(requests)));
            }
            items.add(new SavedShare(earlierServer == null ? server : earlierServer));
        }
        items.add(new SavedExpectedRevenue(placement.expectedRevenue()));
        return items;
    }

    /** Returns the placement that {@link #save} put among these items. */
    static Placement restore(List<SavedItem> items) {
        List<Placement.Share> byServer = new ArrayList<>();
        List<Video> copies = new ArrayList<>();
        List<Placement.Requests> requests = new ArrayList<>();
        double expectedRevenue = 0;
        for (SavedItem item : items) {
            if (item instanceof SavedPlannedCopy planned) {
                copies.add(planned.copy());
            } else if (item instanceof SavedExpectedRequests expected) {
                requests.add(expected.requests());
            } else if (item instanceof SavedShare share && share.firstServer() < byServer.size()) {
                byServer.add(byServer.get(share.firstServer()));
            } else if (item instanceof SavedShare) {
                byServer.add(new Placement.Share(List.copyOf(copies), List.copyOf(requests)));
                copies.clear();
                requests.clear();
            } else if (item instanceof SavedExpectedRevenue expected) {
                expectedRevenue = expected.revenue();
            }
        }
        return new Placement(List.copyOf(byServer), expectedRevenue);
    }
}
