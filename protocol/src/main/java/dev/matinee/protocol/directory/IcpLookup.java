package dev.matinee.protocol.directory;

import dev.matinee.protocol.directory.DirectoryMessage.Query;
import dev.matinee.protocol.directory.DirectoryMessage.QueryReply;
import dev.matinee.protocol.server.ClientMessage.Request;
import dev.matinee.protocol.server.Context;
import dev.matinee.protocol.server.Message;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.server.Timer;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;

/**
 * ICP (RFC 2186 and 2187): on a miss, ask every sibling. The first that has it all wins; otherwise the lookup ends
 * with the last reply or the time-out. As over UDP, nothing is repeated.
 */
final class IcpLookup implements Lookup {
    private final Context context;
    private final LongUnaryOperator bytesOnOffer;
    private final Inquiries inquiries;
    private final NavigableSet<ServerId> siblings = new TreeSet<>();

    IcpLookup(DirectoryDeployment settings, Context context, LongUnaryOperator bytesOnOffer) {
        this.context = context;
        this.bytesOnOffer = bytesOnOffer;
        this.inquiries = new Inquiries(context, settings.lookup().icpTimeoutMicros());
    }

    @Override
    public void find(Request request, long ownBytes, Consumer<Optional<ServerId>> found) {
        if (siblings.isEmpty()) {
            found.accept(Optional.empty());
            return;
        }
        Inquiries.Inquiry inquiry = inquiries.begin(request, ownBytes, found);
        Query query = new Query(request.id(), request.video().id());
        for (ServerId sibling : siblings) {
            inquiry.awaited.set(sibling.index());
            context.send(sibling, query);
        }
    }

    @Override
    public void onMessage(ServerId from, Message message) {
        if (message instanceof Query query) {
            context.send(from, new QueryReply(query.requestId(), bytesOnOffer.applyAsLong(query.video())));
        } else if (message instanceof QueryReply reply) {
            inquiries.of(reply.requestId()).ifPresent(inquiry -> onReply(inquiry, from, reply.bytes()));
        }
    }

    private void onReply(Inquiries.Inquiry inquiry, ServerId from, long bytes) {
        inquiry.awaited.clear(from.index());
        boolean hasItAll = inquiry.holders.add(from, bytes) && bytes >= inquiry.request.wantedBytes();
        if (hasItAll || inquiry.awaited.isEmpty()) {
            inquiries.end(inquiry);
        }
    }

    @Override
    public void onTimer(Timer timer) {
        inquiries.onTimer(timer);
    }

    @Override
    public void onMembership(ServerId server, boolean up) {
        if (up) {
            siblings.add(server);
        } else {
            siblings.remove(server);
        }
    }
}
