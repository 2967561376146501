package dev.matinee.node.serve;

import dev.matinee.node.http.Head;

/** What came of a {@link Wish}. */
sealed interface Found {
    /** The exchange must release the source. It may be of another version than was wished for. */
    record Bytes(Source source, boolean collapsed) implements Found {}

    /** Our copy is current: the origin says so, or it has only just come. */
    record Confirmed(Head head, boolean byOrigin) implements Found {}

    /** The response ends before that slice. */
    record Beyond() implements Found {}

    /** The fetch that it joined has brought another variant, or nothing fresh enough. */
    record Unsuitable() implements Found {}

    /** The fetch that it joined has brought something that only its own client may have. */
    record Personal() implements Found {}

    /** It is not in the cache, and that is as far as the wish reached. */
    record Absent() implements Found {}
}
