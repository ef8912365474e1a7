/* An image's known-answer test: on seeded noise, the output must have the reference's CRC. */
#ifndef EF_KNOWN_ANSWER_H
#define EF_KNOWN_ANSWER_H

#include "storage/image.h"

/*
 * `image` must have a test, and be loaded with no profile. Gives EF_OK, EF_WRONG_ANSWER, or the
 * status with which the module failed. The module is left in the middle of a stream.
 */
ef_status ef_known_answer_run(const ef_image *image, void (*between_blocks)(void));

#endif
