package dev.matinee.protocol.directory;

import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.Consumer;

/** The lookups that wait for an answer. Each ends once: by its answer, or by its time-out with the best so far. */
final class Inquiries {
    /** The answer has not come in time. */
    record LookupTimeout(long requestId) implements Timer {}

    /** One lookup. */
    static final class Inquiry {
        final Request request;
        final Holders holders;
        final BitSet awaited = new BitSet();
        private final long sinceMicros;
        private final Consumer<Optional<ServerId>> found;

        private Inquiry(Request request, Holders holders, long sinceMicros, Consumer<Optional<ServerId>> found) {
            this.request = request;
            this.holders = holders;
            this.sinceMicros = sinceMicros;
            this.found = found;
        }
    }

    private final Context context;
    private final long timeoutMicros;
    private final Long2ObjectMap<Inquiry> open = new Long2ObjectOpenHashMap<>();

    Inquiries(Context context, long timeoutMicros) {
        this.context = context;
        this.timeoutMicros = timeoutMicros;
    }

    Inquiry begin(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        Holders holders = new Holders(context, request.id(), ownBytes, request.avoid());
        Inquiry inquiry = new Inquiry(request, holders, context.nowMicros(), found);
        open.put(request.id(), inquiry);
        context.setTimeout(new LookupTimeout(request.id()), timeoutMicros);
        return inquiry;
    }

    Optional<Inquiry> of(long requestId) {
        return Optional.ofNullable(open.get(requestId));
    }

    void end(Inquiry inquiry) {
        open.remove(inquiry.request.id());
        context.cancel(new LookupTimeout(inquiry.request.id()));
        context.countAsOf(
                inquiry.sinceMicros, DirectoryDeployment.LOOKUP_MICROS, context.nowMicros() - inquiry.sinceMicros);
        context.countAsOf(inquiry.sinceMicros, DirectoryDeployment.LOOKUPS, 1);
        inquiry.found.accept(inquiry.holders.best());
    }

    void onTimer(Timer timer) {
        if (timer instanceof LookupTimeout timeout) {
            context.recovered(DirectoryRecovery.LOOKUP_TIMED_OUT);
            of(timeout.requestId()).ifPresent(this::end);
        }
    }
}
