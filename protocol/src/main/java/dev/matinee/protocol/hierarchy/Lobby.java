package dev.matinee.protocol.hierarchy;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.settings.Micros;
import dev.matinee.protocol.claim.Recollection;
import dev.matinee.protocol.hierarchy.Screening.Guest;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.Consumer;

/**
 * Gathers a proxy's requests into batches. A batch opens with a video's first request, and closes an interval later.
 */
final class Lobby {
    /** A batch's interval is over. */
    record BatchDue(long video) implements Timer {}

    /** A viewer has waited as long as it will. */
    record GiveUp(long video, long requestId) implements Timer {}

    private final HierarchyDeployment settings;
    private final Context context;
    private final Library library;
    private final Consumer<Screening> start;
    private final Long2ObjectMap<Screening> batches = new Long2ObjectOpenHashMap<>();

    /** A client that tries again may come back to the same proxy. */
    private final Recollection<Long, Boolean> seen = new Recollection<>();

    Lobby(HierarchyDeployment settings, Context context, Library library, Consumer<Screening> start) {
        this.settings = settings;
        this.context = context;
        this.library = library;
        this.start = start;
    }

    void onRequest(Request request) {
        if (seen.get(request.id()) != null) {
            return;
        }
        seen.put(request.id(), true, context.nowMicros(), context.nowMicros() + Micros.MINUTE);
        Guest guest = new Guest(request, context.nowMicros());
        boolean stored = library.copyOf(request.video()).isPresent();
        if (request.fromByte() == 0 && settings.batching().applies(stored)) {
            queue(guest);
        } else {
            Screening alone = new Screening(request);
            alone.guests.put(request.id(), guest);
            start.accept(alone);
        }
    }

    private void queue(Guest guest) {
        Request request = guest.request();
        long video = request.video().id();
        Screening batch = batches.get(video);
        if (batch == null) {
            batch = new Screening(request);
            batch.endMicros = context.nowMicros() + settings.batching().intervalMicros();
            batches.put(video, batch);
            context.setAlarm(new BatchDue(video), batch.endMicros);
        }
        batch.guests.put(request.id(), guest);
        context.reply(new Reply.Queued(request.id()));
        if (settings.patienceMicros() < batch.endMicros - context.nowMicros()) {
            context.setAlarm(new GiveUp(video, request.id()), context.nowMicros() + settings.patienceMicros());
        }
    }

    void onGiveUp(GiveUp viewer) {
        Screening batch = batches.get(viewer.video());
        if (batch != null && batch.guests.remove(viewer.requestId()) != null) {
            library.count(batch.first.video(), 1, true);
            context.reply(new Reply.Answer(viewer.requestId(), HierarchyOutcome.GAVE_UP, 0));
        }
    }

    void onDue(BatchDue due) {
        Screening batch = requireNonNull(batches.remove(due.video()));
        if (!batch.guests.isEmpty()) {
            start.accept(batch);
        }
    }
}
