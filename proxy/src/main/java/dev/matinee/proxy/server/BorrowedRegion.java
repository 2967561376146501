package dev.matinee.proxy.server;

import io.netty.channel.DefaultFileRegion;
import java.nio.channels.FileChannel;

/** A file region that does not close its file when it is released, since the file belongs to the slice's source. */
final class BorrowedRegion extends DefaultFileRegion {
    BorrowedRegion(FileChannel file, long position, long count) {
        super(file, position, count);
    }

    @Override
    protected void deallocate() {}
}
