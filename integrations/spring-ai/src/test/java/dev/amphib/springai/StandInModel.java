package dev.amphib.springai;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.Embedding;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;

/** Embeds a text as the sum of a random vector for each of its words. It contacts nothing. */
final class StandInModel implements EmbeddingModel {
    private static float[] vectorOf(String text) {
        float[] sum = new float[48];
        for (String word : text.split(" ", -1)) {
            SplittableRandom random = new SplittableRandom(word.hashCode());
            IntStream.range(0, sum.length).forEach(j -> sum[j] += (float) random.nextGaussian());
        }
        return sum;
    }

    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
        List<String> texts = request.getInstructions();
        return new EmbeddingResponse(IntStream.range(0, texts.size())
                .mapToObj(i -> new Embedding(vectorOf(texts.get(i)), i))
                .toList());
    }

    @Override
    public float[] embed(Document document) {
        return vectorOf(document.getText());
    }
}
