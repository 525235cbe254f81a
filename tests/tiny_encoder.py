"""A BERT of a few thousand random weights, with a tokenizer for the given texts, as a folder."""

from collections import Counter


def write_tiny_encoder(folder, texts, most_pieces=128):
    import torch
    from tokenizers import Tokenizer, models, pre_tokenizers, processors
    from transformers import BertConfig, BertModel, PreTrainedTokenizerFast

    words = Counter(word for text in texts for word in text.split())
    letters = sorted({letter for word in words for letter in word})
    pieces = ["[UNK]", "[CLS]", "[SEP]", *letters, *(f"##{letter}" for letter in letters)]
    pieces += [word for word, count in words.items() if count > 2 and len(word) > 1]
    tokenizer = Tokenizer(models.WordPiece({p: k for k, p in enumerate(pieces)}, unk_token="[UNK]"))
    tokenizer.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    tokenizer.add_special_tokens(pieces[:3])
    tokenizer.post_processor = processors.BertProcessing(("[SEP]", 2), ("[CLS]", 1))
    PreTrainedTokenizerFast(tokenizer_object=tokenizer).save_pretrained(folder)
    torch.manual_seed(0)
    shape = {"hidden_size": 32, "intermediate_size": 32, "num_attention_heads": 2}
    config = BertConfig(
        vocab_size=len(pieces), num_hidden_layers=1, max_position_embeddings=most_pieces, **shape
    )
    BertModel(config).save_pretrained(folder)
    return str(folder)
