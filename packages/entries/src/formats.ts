// `melocoton/formats` offers drawing too, while neither of the two packages depends on the other.
export * from "@melocoton/formats";
export * from "@melocoton/pictures";
