package dev.matinee.protocol.transfer;

import dev.matinee.protocol.server.Context;
import java.util.function.Consumer;

/** The {@link Context} that every runtime provides, with the one further method by which a server moves video. */
public interface TransferContext extends Context {
    /** Gives the host an order. Any report about it comes later, as an input of its own. */
    void order(TransferOrder order);

    /** Returns the way to give orders through a context that a runtime has provided. */
    static Consumer<TransferOrder> ordersOf(Context context) {
        return order -> ((TransferContext) context).order(order);
    }
}
