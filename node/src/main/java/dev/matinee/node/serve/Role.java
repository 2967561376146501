package dev.matinee.node.serve;

/** Whose requests a port takes. */
enum Role {
    CLIENT(Wish.Reach.PEERS, true),
    /** A peer is served from the cache or declined. */
    PEER(Wish.Reach.CACHE, false),
    /** Under CARP a peer comes to a slice's owner, which alone may keep it, and so must fetch it. */
    PEER_OF_OWNER(Wish.Reach.ORIGIN, true);

    final Wish.Reach reach;
    final boolean teachesTheStore;

    Role(Wish.Reach reach, boolean teachesTheStore) {
        this.reach = reach;
        this.teachesTheStore = teachesTheStore;
    }
}
