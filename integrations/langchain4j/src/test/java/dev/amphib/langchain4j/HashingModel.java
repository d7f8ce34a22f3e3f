package dev.amphib.langchain4j;

import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.model.embedding.EmbeddingModel;
import dev.langchain4j.model.output.Response;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A stand-in for a model: the sum of a seeded vector for each word, and one that all texts share. */
final class HashingModel implements EmbeddingModel {
    @Override
    public Response<List<Embedding>> embedAll(List<TextSegment> segments) {
        return Response.from(segments.stream()
                .map(segment -> {
                    float[] vector = new float[32];
                    Pattern.compile("\\W+")
                            .splitAsStream("shared " + segment.text())
                            .map(word -> new SplittableRandom(word.hashCode()))
                            .forEach(random -> IntStream.range(0, vector.length)
                                    .forEach(j -> vector[j] += (float) random.nextGaussian()));
                    return Embedding.from(vector);
                })
                .toList());
    }
}
