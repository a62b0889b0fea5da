import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.custom.CustomAnalyzer;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopScoreDocCollector;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.QueryBuilder;

/**
 * The Lucene baseline of laurel-bench; see lucene.go.
 *
 * <p>"index DIR" reads a record a line: its id, title, author and text, between tabs.
 * "search DIR" reads a query a line, and prints its matches and nanoseconds.
 */
public class Baseline {
    static final String TEXT = "text";
    static final int PAGE = 20;

    public static void main(String[] args) throws IOException {
        // Like Laurel, it folds accents, stems with Snowball and has no stop words.
        Analyzer analyzer = CustomAnalyzer.builder()
                .withTokenizer("standard")
                .addTokenFilter("lowercase")
                .addTokenFilter("asciiFolding")
                .addTokenFilter("snowballPorter", "language", "English")
                .build();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        try (Directory directory = FSDirectory.open(Path.of(args[1]))) {
            if (args[0].equals("index")) {
                index(directory, analyzer, in);
            } else {
                search(directory, analyzer, in);
            }
        }
    }

    static void index(Directory directory, Analyzer analyzer, BufferedReader in) throws IOException {
        IndexWriterConfig config = new IndexWriterConfig(analyzer)
                .setOpenMode(IndexWriterConfig.OpenMode.CREATE)
                .setRAMBufferSizeMB(256);
        try (IndexWriter writer = new IndexWriter(directory, config)) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] cells = line.split("\t", -1);
                Document record = new Document();
                record.add(new StoredField("id", cells[0]));
                record.add(new StoredField("title", cells[1]));
                record.add(new StoredField("author", cells[2]));
                record.add(new TextField(TEXT, cells[3], Field.Store.NO));
                writer.addDocument(record);
            }
        }
    }

    static void search(Directory directory, Analyzer analyzer, BufferedReader in) throws IOException {
        try (DirectoryReader reader = DirectoryReader.open(directory)) {
            IndexSearcher searcher = new IndexSearcher(reader); // ranks by BM25
            searcher.setQueryCache(null); // Laurel keeps no results either
            for (String text = in.readLine(); text != null; text = in.readLine()) {
                long start = System.nanoTime();
                // With no threshold, the count is exact.
                TopScoreDocCollector top = TopScoreDocCollector.create(PAGE, Integer.MAX_VALUE);
                searcher.search(parse(text, analyzer), top);
                for (ScoreDoc hit : top.topDocs().scoreDocs) {
                    searcher.doc(hit.doc);
                }
                long took = System.nanoTime() - start;
                System.out.println(top.getTotalHits() + " " + took);
            }
        }
    }

    /** Reads a quoted phrase, one prefix, or words that must all match. */
    static Query parse(String text, Analyzer analyzer) {
        if (text.endsWith("*")) {
            return new PrefixQuery(new Term(TEXT, analyzer.normalize(TEXT, text.substring(0, text.length() - 1))));
        }
        QueryBuilder builder = new QueryBuilder(analyzer);
        Query query = text.startsWith("\"")
                ? builder.createPhraseQuery(TEXT, text)
                : builder.createBooleanQuery(TEXT, text, BooleanClause.Occur.MUST);
        return query == null ? new MatchNoDocsQuery() : query;
    }
}
