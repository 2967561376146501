package dev.matinee.protocol.transfer;

/**
 * Says which cached responses a purge covers.
 *
 * @param path a URL's path, with or without a query. Without one, it covers the path with any query.
 * @param isPrefix whether everything that starts with {@code path} is covered
 */
public record PurgePattern(String path, boolean isPrefix) {
    public static final PurgePattern EVERYTHING = new PurgePattern("/", true);

    /** Returns the pattern for one video of a simulation. */
    public static PurgePattern ofVideo(long video) {
        return new PurgePattern(pathOf(video), false);
    }

    /** Returns the path that stands for a simulated video, which has only an id. */
    public static String pathOf(long video) {
        return "/" + video;
    }

    /** Returns whether the purge covers a request target, which is a path with any query. */
    public boolean covers(String target) {
        return target.startsWith(path)
                && (isPrefix
                        || target.length() == path.length()
                        || (target.charAt(path.length()) == '?' && path.indexOf('?') < 0));
    }
}
