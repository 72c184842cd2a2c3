declare const SwaggerUIBundle: (options: object) => void;

// Its default validator is another host's.
SwaggerUIBundle({ url: "openapi.json", dom_id: "#docs", validatorUrl: null, defaultModelsExpandDepth: 0 });

export {};
