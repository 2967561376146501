package dev.matinee.harness.transfer;

/** A client that is receiving the bytes of one answer. */
public interface DeliveryListener {
    /**
     * What a delivery has brought.
     *
     * @param cachedBytes how many of the bytes a cache served
     * @param byteMicros the sum, over the bytes, of the latency from the client's site to where each came from
     */
    record Receipt(long bytes, long cachedBytes, double byteMicros) {}

    /**
     * Called when the first byte is sent, which it may never be.
     *
     * @param lagMicros how much later than now the byte arrives. All the later bytes lag by as much.
     */
    void onFirstByte(long lagMicros);

    /** Called once. If the receipt has fewer bytes than the request wanted, the transfer has broken. */
    void onEnd(Receipt receipt);
}
